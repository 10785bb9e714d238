"""Copies of a review: saving, sending and merging them, and work that had to be rescued."""

from functools import partial
from pathlib import Path

from appraise._files import file_name
from appraise._review.files import put_aside, rescues
from appraise._review.sharing import copies as sharing
from appraise._review.sharing import merging
from appraise._review.sharing.differences import Merged
from appraise.gui._files import REVIEW_FILES, REVIEW_KIND
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Choice, column, form_layout, label, waiting
from appraise.gui._widgets.dialogs import ask, ask_file, ask_target
from appraise.gui._widgets.reading import text_box


def save_copy(session: Session) -> None:
    name = f"{session.review.path.stem} copy"
    if path := ask_target(session.window, "Save a copy", name, REVIEW_KIND):
        with waiting():
            sharing.save_copy(session.review, path, replacing=True)
        session.message.say(f"Wrote {path}. You are still working in the original.")


def send_copy(session: Session) -> None:
    review = session.review
    if not session.has_reviewer():
        return
    others = [(r.name, r.name) for r in review.reviewers() if r.id != review.me]
    name = Choice("Co-reviewer's name", others)
    name.setEditable(True)
    about = (
        "The copy holds the papers, their PDFs, and the screening that has been decided. It holds "
        "nobody else's answers, notes, quotes or waiting votes. When it comes back, merge it."
    )
    fields, title = form_layout(("Co-reviewer's name", name)), "Send a copy to a co-reviewer"

    def check() -> None:
        sharing.require_recipient(review, name.currentText())

    if ask(session.window, title, about, fields, "Write the copy…", check):
        recipient = name.currentText()
        stem = f"{review.path.stem} for {file_name(recipient)}"
        if path := ask_target(session.window, title, stem, REVIEW_KIND):
            with session.message.catching(), waiting():
                sharing.send_copy(review, path, recipient, replacing=True)
                session.message.say(f"Wrote {path}. Send that file to {recipient}.")


def merge_copy(session: Session) -> None:
    title = "Merge a co-reviewer's copy"
    if not (path := ask_file(session.window, title, REVIEW_FILES)):
        return
    with session.message.catching():
        if not (preview := _preview(session, path)).changes:
            session.message.list(preview.sentences())
        elif merged := _ask_to_merge(session, path, preview, title):
            session.go("Consensus")
            session.message.list([f"Merged “{path.name}”.", *merged.sentences()])


def _preview(session: Session, path: Path) -> Merged:
    with waiting():
        return merging.merge(session.review, path, preview=True)


def _ask_to_merge(session: Session, path: Path, preview: Merged, title: str) -> Merged | None:
    merged = None

    def merge() -> None:
        nonlocal merged
        with waiting():
            merged = merging.merge(session.review, path)

    content = column(label("\n".join(preview.totals() + preview.notes)))
    if preview.differences:
        name = "What changes here, old → new"
        content.addWidget(label(name, "strong"))
        content.addWidget(listing := text_box(name, preview.differences), 1)
        listing.setMinimumHeight(220)
    session.message.hide()
    about = f"This is what “{path.name}” would bring. It can be undone."
    ask(session.window, title, about, content, "Merge", merge, 760)
    return merged


def offer_rescued_work(session: Session) -> None:
    """Offers to merge work that was rescued when the file was replaced.

    A rescue copy that holds nothing which the review lacks is put aside unasked.
    """

    def merge(path: Path) -> None:
        with session.message.catching():
            if _ask_to_merge(session, path, _preview(session, path), "Merge the rescued work"):
                put_aside(path)
                session.message.say("The rescued work is back in the review.")
            offer_rescued_work(session)

    def leave(path: Path) -> None:
        session.message.say(f"The rescued work stays in {put_aside(path)}.")

    for path in rescues(session.review.path):
        if not _preview(session, path).changes:
            put_aside(path)
            continue
        session.message.say(
            "This file was replaced while it was open, and lacks some work that was done then.",
            "caution",
            {"Merge the rescued work…": partial(merge, path), "Leave it out": partial(leave, path)},
        )
        return
