"""A review's title, number of screeners and checklists."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidgetItem

from appraise._checklists import Checklist
from appraise._review.appraisal.editing import blank_checklist
from appraise._review.extraction.values import typed_number
from appraise._review.setup import available_checklists, own_checklist, set_up
from appraise._text import plural, tidy
from appraise.gui._checklist_editor import edit_checklist
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    form_layout,
    label,
    line_edit,
    list_box,
    row,
    tip,
)
from appraise.gui._widgets.dialogs import ask, ask_file
from appraise.gui._widgets.message import Message


def ask_settings(session: Session) -> None:
    review, message = session.review, Message()
    title = line_edit("Title", text=review.title)
    screeners = Choice("Screening", [(1, "One reviewer decides"), (2, "Two reviewers must agree")])
    screeners.set_value(review.settings().screeners)
    split = line_edit("Last year of the earlier period", text=str(review.settings().period_split))
    lists, offered = list_box("Checklists in use"), list[Checklist]()
    lists.setFixedHeight(210)

    def offer(checklist: Checklist, used: bool) -> None:
        offered.append(checklist)
        size = plural(len(checklist.required), "item")
        entry = QListWidgetItem(f"{checklist.title} (version {checklist.edition}, {size})", lists)
        entry.setToolTip(tip(checklist.credit))
        entry.setCheckState(Qt.CheckState.Checked if used else Qt.CheckState.Unchecked)

    def load() -> None:
        if path := ask_file(lists, "Load a checklist", "Checklist files (*.toml)"):
            with message.catching():
                if (checklist := own_checklist(review, path)) not in offered:
                    offer(checklist, True)
                for place, other in enumerate(offered):
                    if other.name == checklist.name:
                        states = Qt.CheckState.Unchecked, Qt.CheckState.Checked
                        lists.item(place).setCheckState(states[other == checklist])

    def ticked() -> list[Checklist]:
        states = (lists.item(place).checkState() for place in range(len(offered)))
        return [
            c for c, state in zip(offered, states, strict=True) if state == Qt.CheckState.Checked
        ]

    def edit(checklist: Checklist) -> None:
        before, kept = review.checklists(), ticked()
        edit_checklist(lists, session, checklist)
        for saved in (c for c in review.checklists() if c not in before):
            others = [c for c in offered if c != checklist]
            others.insert(
                place := offered.index(checklist) if checklist in offered else len(others), saved
            )
            lists.clear()
            offered.clear()
            for other in others:
                offer(other, other is saved or (other in kept and other.name != saved.name))
            lists.setCurrentRow(place)

    def warn() -> None:
        message.say(" ".join(f"{c.short}: {c.caution}" for c in ticked() if c.caution), "caution")

    def save() -> None:
        set_up(
            review,
            ticked(),
            title=tidy(title.text()),
            screeners=screeners.value(),
            period_split=int(typed_number(split.text(), "The year", whole=True)),
        )

    for checklist in available_checklists(review):
        offer(checklist, checklist in review.checklists())
    lists.setCurrentRow(0)
    lists.itemChanged.connect(warn)
    warn()
    commands = row(
        button("Edit the selected…", lambda: edit(offered[lists.currentRow()])),
        button("Make a new one…", lambda: edit(blank_checklist())),
        button("Load your own checklist…", load),
        None,
    )
    content = column(
        form_layout(
            ("Title", title),
            ("Screening", screeners),
            ("Last year of the earlier period", split),
        ),
        label("Checklists in use. Answers are kept when one goes out of use.", "strong"),
        lists,
        commands,
        message,
    )
    ask(session.window, "Settings and checklists", "", content, "Save", save, 820)
