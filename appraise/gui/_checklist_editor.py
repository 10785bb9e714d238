"""Making a checklist, or adapting one, beside a preview of the item at work."""

from dataclasses import replace
from itertools import count

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QLayout, QPlainTextEdit, QWidget

from appraise._checklists import Checklist, Item
from appraise._review.appraisal.editing import edited, is_fixed, save_checklist
from appraise._review.extraction.values import as_text, typed_number
from appraise._text import simplified, tidy
from appraise.gui._appraise.checklist import ItemRow
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    button,
    column,
    form_layout,
    label,
    line_edit,
    list_box,
    refill,
    row,
    scrolling,
    up_and_down,
)
from appraise.gui._widgets.dialogs import ask


def _parts(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(tidy, text.split(","))))


class _ChecklistEditor:
    def __init__(self, session: Session, checklist: Checklist) -> None:
        self._session, self._old, self._items = session, checklist, list(checklist.items)
        self._points = {item.id: as_text(item.points) for item in self._items}
        self._changed: set[str] = set()
        self._at = -1
        self._title = line_edit("Checklist's title", text=checklist.title)
        self._short = line_edit("Short name", "Short name, for its tab", checklist.short)
        self._source = line_edit("Source to credit", text=checklist.source)
        self._source.setCursorPosition(0)
        self._scored = QCheckBox("Add up a score")
        self._scored.setChecked(checklist.scored)
        self._scored.setEnabled(not is_fixed(checklist, "4"))
        self._list, self._preview = list_box("Items"), column()
        self._boxes = {
            "Topic": line_edit("Topic", "A few words"),
            "Question": line_edit("Question"),
            "Answers": line_edit("Answers", "Separated by commas. The first earns the points"),
            "Points": line_edit("Points"),
            "Phrases to find": line_edit(
                "Phrases to find", "Phrases in the PDF, separated by commas"
            ),
        }
        self._guidance = QPlainTextEdit(tabChangesFocus=True)
        self._guidance.setAccessibleName("Guidance")
        self._guidance.setFixedHeight(58)
        self._optional = QCheckBox("Optional, and outside the score")
        self._new_meaning = QCheckBox("Its meaning has changed: answers need another look")
        self._remove = button("Remove", self._remove_item, name="Remove the item")
        self._list.currentRowChanged.connect(self._turn_to)
        for signal in (
            *(box.textEdited for box in self._boxes.values()),
            self._guidance.textChanged,
        ):
            signal.connect(lambda *_: self._keep())
        self._fill(0)

    def _fill(self, place: int) -> None:
        self._at = -1
        with QSignalBlocker(self._list):
            self._list.clear()
            self._list.addItems([item.title for item in self._items])
            self._list.setCurrentRow(place)
        self._turn_to(place)

    def _keep(self) -> None:
        if self._at < 0:
            return
        typed = {name: box.text() for name, box in self._boxes.items()}
        self._items[self._at] = item = replace(
            self._items[self._at],
            topic=typed["Topic"],
            question=typed["Question"],
            options=tuple(simplified(o).replace(" ", "-") for o in _parts(typed["Answers"])),
            phrases=_parts(typed["Phrases to find"]),
            guidance=self._guidance.toPlainText(),
            optional=self._optional.isChecked(),
        )
        self._points[item.id] = typed["Points"]
        (self._changed.add if self._new_meaning.isChecked() else self._changed.discard)(item.id)
        shown = replace(item, topic=item.topic or item.question)
        self._list.item(self._at).setText(shown.title)
        line = ItemRow(shown, lambda: None, lambda _: None)
        line.set_current(True)
        line.state.hide()
        line.body.addWidget(label(item.question))
        line.body.addWidget(label(item.guidance, "small"))
        refill(self._preview, [line])

    def _turn_to(self, place: int) -> None:
        self._keep()
        self._at, item = -1, self._items[place]
        answers = ", ".join(option.replace("-", " ") for option in item.options)
        texts = item.topic, item.question, answers, self._points[item.id], ", ".join(item.phrases)
        for box, text in zip(self._boxes.values(), texts, strict=True):
            box.setText(text)
            box.setCursorPosition(0)
        self._guidance.setPlainText(item.guidance)
        self._optional.setChecked(item.optional)
        self._new_meaning.setChecked(item.id in self._changed)
        is_free = not is_fixed(self._old, item.id)
        for part in (self._boxes["Answers"], self._boxes["Points"], self._optional):
            part.setEnabled(is_free)
        self._new_meaning.setEnabled(
            is_free and bool(self._old.name) and item.id in self._old.by_id
        )
        self._remove.setEnabled(is_free and len(self._items) > 1)
        self._at = place
        self._keep()

    def _add(self) -> None:
        self._keep()
        number = next(str(n) for n in count(len(self._items) + 1) if str(n) not in self._points)
        self._points[number] = "1"
        self._items.append(Item(number, "", "", self._items[self._at].options))
        self._fill(len(self._items) - 1)
        self._boxes["Topic"].setFocus()

    def _remove_item(self) -> None:
        del self._items[self._at]
        self._fill(min(self._at, len(self._items) - 1))

    def _move(self, by: int) -> None:
        self._keep()
        if 0 <= (there := self._at + by) < len(self._items):
            self._items.insert(there, self._items.pop(self._at))
            self._fill(there)

    def _save(self) -> None:
        self._keep()
        session = self._session
        items = [
            replace(item, points=typed_number(self._points[item.id], f"“Points” of item {item.id}"))
            for item in self._items
        ]
        new = replace(
            self._old,
            title=self._title.text(),
            short=self._short.text(),
            source=self._source.text(),
            scored=self._scored.isChecked(),
            items=tuple(items),
        )
        if new != self._old or self._changed or not new.name:
            checklist = edited(session.review, self._old, new, self._changed)
            session.message.list(save_checklist(session.review, checklist))

    def _content(self) -> QLayout:
        commands = row(
            button("Add an item", self._add), self._remove, None, *up_and_down(self._move)
        )
        fields = form_layout(*self._boxes.items(), ("", self._optional), ("", self._new_meaning))
        fields.insertRow(2, label("Guidance", wrap=False), self._guidance)
        preview = scrolling(
            column(label("Preview", "small"), self._preview, None, gap=2, margin=8), "card"
        )
        preview.setMinimumHeight(150)
        halves = row(gap=18)
        halves.addLayout(column(self._list, commands, grow=self._list), 2)
        halves.addLayout(column(fields, preview, grow=preview), 3)
        names = row(self._title, self._short, self._scored, grow=self._title)
        return column(
            form_layout(("Title", names), ("Credit", self._source)), halves, gap=12, grow=halves
        )

    def run(self, parent: QWidget) -> bool:
        about = "Correcting the wording keeps every answer. A removed item's answers are not used."
        return ask(parent, "The checklist", about, self._content(), "Save", self._save, 960)


def edit_checklist(parent: QWidget, session: Session, checklist: Checklist) -> bool:
    return _ChecklistEditor(session, checklist).run(parent)
