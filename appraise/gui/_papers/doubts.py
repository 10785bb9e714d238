"""Two records that may be one paper, side by side."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QStackedWidget

from appraise._review import Paper
from appraise._review.records.duplicates import judge_together, mark_different, open_doubts
from appraise._review.records.papers import label as short_name
from appraise._text import plural, shortened, simplified
from appraise.gui._commands import join_papers
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import (
    Choice,
    button,
    column,
    form_layout,
    frame,
    label,
    row,
    scrolling,
    shortcut,
    styled,
)
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.message import Empty
from appraise.gui._widgets.ticks import Ticks

_MOST_AT_ONCE, _BOTH = 500, "both"
_FIELDS = (
    "title",
    "authors",
    "year",
    "journal",
    "volume",
    "issue",
    "pages",
    "doi",
    "source",
    "abstract",
)


def _in_brief(paper: Paper) -> str:
    place = ", ".join(filter(None, [paper.journal, paper.volume, paper.pages]))
    return f"{shortened(paper.title, 95)} · {short_name(paper)} · {shortened(place, 45)}"


def _ask_of_many(session: Session) -> None:
    doubts = open_doubts(session.review)[:_MOST_AT_ONCE]
    pairs = {(a.id, b.id): f"{why}\n{_in_brief(a)}\n{_in_brief(b)}" for a, b, why in doubts}
    ticks = Ticks("Pairs", pairs, ())
    ticks.setMinimumHeight(420)
    ticks.setAlternatingRowColors(True)
    meanings = {
        _BOTH: "The same paper, and the others are different",
        True: "The same paper",
        False: "Different papers",
    }
    meaning = Choice("The ticked pairs are", meanings.items())

    def save() -> None:
        ticked = ticks.ticked()
        if meaning.value() is False:
            judge_together(session.review, [], ticked)
        else:
            others = [pair for pair in pairs if pair not in ticked and meaning.value() == _BOTH]
            judge_together(session.review, ticked, others)

    every = button("Tick all", lambda: ticks.tick(pairs), "link")
    choice = form_layout(("The ticked pairs are", meaning))
    content = column(ticks, row(choice, every, grow=choice), grow=ticks)
    about = "Tick pairs, and say what they are. Undo takes all of it back."
    ask(session.window, f"Judge {plural(len(pairs), 'pair')}", about, content, "Judge", save, 1100)


class Doubts(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._pairs: list[tuple[Paper, Paper, str]] = []
        self._place, self._why = 0, label(kind="strong")
        grid = QGridLayout()
        grid.setHorizontalSpacing(20)
        grid.setVerticalSpacing(9)
        self._cells = {
            name: [label(kind="muted", wrap=False), label(), label()] for name in _FIELDS
        }
        for place, cells in enumerate(self._cells.values()):
            for side, cell in enumerate(cells):
                cell.setAlignment(Qt.AlignmentFlag.AlignTop)
                grid.addWidget(cell, place, side)
                grid.setColumnStretch(side, int(side > 0))
        same = button(
            "The same paper (Y)", partial(self._judge, partial(join_papers, session)), "primary"
        )
        different = button(
            "Different papers (N)", partial(self._judge, partial(mark_different, self.review))
        )
        skip = button("Skip (→)", self._skip)
        for keys, control in (("Y", same), ("N", different), ("Right", skip)):
            shortcut(self, keys, control.click, anywhere=control is not skip)
        sheet = frame(column(scrolling(column(grid, None, margin=14)), margin=2), "card")
        self._stack, empty = QStackedWidget(), Empty()
        many = button("Judge many…", partial(_ask_of_many, session))
        top = row(self._why, same, different, skip, many, grow=self._why)
        self._stack.addWidget(frame(column(top, sheet, margin=12, grow=sheet)))
        self._stack.addWidget(empty)
        empty.say(
            "No possible duplicates",
            "Clear duplicates are merged on import. Possible ones wait here for you.",
        )
        self.setLayout(column(self._stack))

    def refresh(self) -> None:
        self._pairs = open_doubts(self.review)
        self._stack.setCurrentIndex(0 if self._pairs else 1)
        if not self._pairs:
            return
        self._place %= len(self._pairs)
        *papers, why = self._pairs[self._place]
        self._why.setText(f"Pair {self._place + 1:,} of {len(self._pairs):,}. {why}.")
        for name, (heading, *cells) in self._cells.items():
            texts = [shortened(str(getattr(paper, name) or ""), 1500) for paper in papers]
            differs = name != "source" and all(texts) and len(set(map(simplified, texts))) > 1
            heading.setText(
                (name.upper() if name == "doi" else name.capitalize()) + ("  ≠" if differs else "")
            )
            for cell, text in zip(cells, texts, strict=True):
                cell.setText(text or "–")
                styled(cell, "differs" if differs else "")

    def _skip(self) -> None:
        self._place += 1
        self.refresh()

    def _judge(self, judgement: Callable[[str, str], None]) -> None:
        if self._pairs:
            first, second, _ = self._pairs[self._place]
            with self.session.message.catching():
                judgement(first.id, second.id)
