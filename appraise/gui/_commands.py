"""What the menus and the views can both ask of a review."""

from functools import partial
from pathlib import Path

from appraise._files import file_name
from appraise._review.records.importing import Plan, apply_import, plan_import
from appraise._review.records.papers import attach_pdfs
from appraise._review.records.pdf_matching import Matches, match_pdfs
from appraise._review.sharing import copies as sharing
from appraise._review.sharing import merging
from appraise._text import series
from appraise.gui._files import REVIEW_FILES, REVIEW_KIND
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Choice, form_layout, label, line_edit, waiting
from appraise.gui._widgets.dialogs import ANY_FILE, ask, ask_file, ask_files, ask_folder, ask_target


def undo(session: Session) -> None:
    session.message.hide()
    session.review.store.undo(session.review.who)


def redo(session: Session) -> None:
    session.message.hide()
    session.review.store.redo(session.review.who)


def edit_settings(session: Session) -> None:
    from appraise.gui._settings import ask_settings

    ask_settings(session)


def import_scores(session: Session) -> None:
    kinds = "Sheets (*.csv *.xlsx *.xls *.ods *.txt *.tsv)"
    if path := ask_file(session.window, "Import scores from a sheet", kinds):
        with waiting():
            from appraise.gui._score_import import ScoreImport

            dialog = ScoreImport(session, path)
        dialog.run()


def take_files(session: Session, paths: list[Path]) -> None:
    """PDFs and folders are attached, and anything else is read as references."""
    pdfs = [path for path in paths if path.is_dir() or path.suffix.lower() == ".pdf"]
    if others := [path for path in paths if path not in pdfs]:
        import_references(session, others)
    if pdfs:
        _attach_matching(session, pdfs)


def import_references(session: Session, paths: list[Path] | None = None) -> None:
    if not (paths := paths or ask_files(session.window, "Import search results", ANY_FILE)):
        return
    source = line_edit("Database", "What each file says, or else its name")
    names = series((f"“{path.name}”" for path in paths), 4)
    about = f"The flow diagram counts records by database. Which one was searched for {names}?"
    fields = form_layout(("Database", source))
    if not ask(session.window, "Import search results", about, fields, "Import", lambda: None):
        return

    def apply(plan: Plan) -> None:
        with waiting():
            apply_import(session.review, plan)
        session.go("Papers")
        session.message.list(plan.sentences())

    work = partial(plan_import, session.review.path, paths, source.text())
    session.run(session, f"Importing {names}", work, apply)


def attach_folder(session: Session) -> None:
    if folder := ask_folder(session.window, "Choose a folder of PDFs"):
        _attach_matching(session, [folder])


def _attach_matching(session: Session, places: list[Path]) -> None:
    def attach(matches: Matches) -> None:
        with waiting():
            attach_pdfs(session.review, matches.files)
        session.message.list(matches.sentences())

    work = partial(match_pdfs, session.review.path, places)
    session.run(session, f"Matching {places[0].name} to papers", work, attach)


def attach_pdf(session: Session, paper: str) -> None:
    if path := ask_file(session.window, "Attach the paper's PDF", "PDF files (*.pdf)"):
        with session.message.catching():
            attach_pdfs(session.review, {paper: path})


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
        "The copy holds the papers, PDFs and screening decisions, but nobody else's answers, notes "
        "or quotes. When it comes back, merge it."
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
        with waiting():
            preview = merging.merge(session.review, path, preview=True)
        if not preview.changes:
            session.message.list(preview.sentences())
            return

        def merge() -> None:
            with waiting():
                merged = merging.merge(session.review, path)
            session.go("Consensus")
            session.message.list([f"Merged “{path.name}”.", *merged.sentences()])

        session.message.hide()
        about = f"This is what “{path.name}” would bring. Nothing is deleted, and it can be undone."
        ask(session.window, title, about, label("\n".join(preview.sentences())), "Merge", merge)
