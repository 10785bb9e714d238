"""A review's title, criteria and checklists."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidgetItem, QPlainTextEdit

from appraise._checklists import Checklist
from appraise._review.extraction.values import typed_number
from appraise._review.setup import available_checklists, own_checklist, set_up
from appraise._text import plural, tidy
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
    screeners.set_value(review.setting("screeners"))
    split = line_edit("Last year of the earlier period", text=str(review.setting("period_split")))
    criteria = QPlainTextEdit("\n".join(review.setting("criteria")), tabChangesFocus=True)
    criteria.setAccessibleName("Inclusion criteria")
    criteria.setFixedHeight(125)
    lists, offered = list_box("Checklists in use"), list[Checklist]()
    lists.setFixedHeight(135)

    def offer(checklist: Checklist, used: bool) -> None:
        size = plural(len(checklist.required), "item")
        entry = QListWidgetItem(f"{checklist.title} (version {checklist.version}, {size})", lists)
        entry.setToolTip(tip(checklist.source))
        entry.setCheckState(Qt.CheckState.Checked if used else Qt.CheckState.Unchecked)
        offered.append(checklist)

    def load() -> None:
        if path := ask_file(lists, "Load a checklist", "Checklist files (*.toml)"):
            with message.catching():
                if (checklist := own_checklist(review, path)) not in offered:
                    offer(checklist, True)
                for place, other in enumerate(offered):
                    if other.name == checklist.name:
                        states = Qt.CheckState.Unchecked, Qt.CheckState.Checked
                        lists.item(place).setCheckState(states[other == checklist])

    def save() -> None:
        used = [
            c for n, c in enumerate(offered) if lists.item(n).checkState() == Qt.CheckState.Checked
        ]
        set_up(
            review,
            used,
            title=tidy(title.text()),
            screeners=screeners.value(),
            period_split=int(typed_number(split.text(), "The year", whole=True)),
            criteria=list(filter(None, map(tidy, criteria.toPlainText().splitlines()))),
        )

    for checklist in available_checklists(review):
        offer(checklist, checklist in review.checklists())
    kept = label("Answers are kept when a checklist goes out of use.", "small")
    content = column(
        form_layout(
            ("Title", title),
            ("Screening", screeners),
            ("Summary: the earlier period ends in", split),
        ),
        label("Inclusion criteria, one on each line", "strong"),
        criteria,
        label("Checklists in use", "strong"),
        lists,
        row(kept, button("Load your own checklist…", load), grow=kept),
        message,
    )
    ask(session.window, "Settings and checklists", "", content, "Save", save, 680)
