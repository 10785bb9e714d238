"""Every assumption of the synthesis, each in a box that changes it."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QLineEdit, QWidget

from analysis._door import QALY, Synthesis, countries, has_foreign_dollars
from appraise._errors import InputError
from appraise._review.extraction.values import as_text, typed_number
from appraise._review.synthesis.choices import assumptions_of, choose, prices_in, threshold_name
from appraise._text import shortened
from appraise.gui._session import Session
from appraise.gui._synthesis import prices
from appraise.gui._widgets.basics import (
    Choice,
    column,
    frame,
    label,
    line_edit,
    refill,
    row,
    scrolling,
)
from appraise.gui._widgets.message import Message

_NUMBERS = {
    "icc": "ICC",
    "size_variation": "Sizes: SD ÷ mean (cv)",
    "correlation": "Cost–effect correlation",
}
_DOLLARS = {
    None: "Not known",
    "local": "Local costs, at the exchange rate",
    "converted": "Already at parity (PPP)",
}
_MOST_UNITS = 40


def _line(words: str, box: QWidget) -> QWidget:
    name = label(words)
    box.setFixedWidth(84)
    return frame(row(name, box, grow=name))


class AssumptionsPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._review = session, session.review
        self._messages = {name: Message() for name in ("prices", "thresholds", "numbers")}
        self._boxes: dict[QLineEdit, Callable[[], None]] = {}
        self._country = Choice("Country", [(None, "That of most results"), *countries().items()])
        self._shown_country: str | None = None
        self._country.activated.connect(self._choose_country)
        self._year = self._box("Price year", "prices", lambda _: self._set_target())
        self._dollars = Choice("US dollars from other countries are", _DOLLARS.items())
        self._dollars.activated.connect(self._choose_dollars)
        self._asking = frame(
            column(label("US dollars from other countries are"), self._dollars, gap=3)
        )
        self._source, self._thresholds = label(kind="small"), column(gap=4)
        self._heading = label("Thresholds", "section")
        self._wtp: dict[str, QLineEdit] = {}
        self._numbers = {
            name: self._box(f"Assumed {words}", "numbers", partial(self._set_number, name))
            for name, words in _NUMBERS.items()
        }
        parts = column(
            self._heading,
            self._thresholds,
            self._messages["thresholds"],
            label("Assumed if not reported", "section"),
            *(_line(_NUMBERS[name], box) for name, box in self._numbers.items()),
            self._messages["numbers"],
            label("Currency and prices of", "section"),
            self._country,
            _line("Price year", self._year),
            self._asking,
            self._messages["prices"],
            self._source,
            column(*prices.buttons(session, self._messages["prices"]), gap=0),
            None,
            margin=14,
        )
        self.setLayout(column(scrolling(parts, "panel")))
        self.setFixedWidth(262)
        session.flushing.connect(self._flush)

    def _box(self, name: str, section: str, save: Callable[[str], None]) -> QLineEdit:
        box = line_edit(name)

        def flush() -> None:
            if box.isModified():
                box.setModified(False)
                with self._messages[section].catching():
                    save(box.text().strip())

        box.editingFinished.connect(flush)
        self._boxes[box] = flush
        return box

    def _flush(self) -> None:
        for flush in list(self._boxes.values()):
            flush()

    def _set_number(self, name: str, text: str) -> None:
        choose(self._review, name, typed_number(text, "This") if text else None)

    def _set_threshold(self, unit: str, text: str) -> None:
        is_whole = bool(re.fullmatch(r"\D*[1-9]\d{0,2}(,000)+", text))
        wtp = typed_number(text, "A threshold", whole=is_whole) if text else None
        choose(self._review, threshold_name(unit), wtp)

    def _choose_country(self) -> None:
        with self._messages["prices"].catching():
            if self._country.value() is None:
                self._year.clear()
            self._set_target()

    def _choose_dollars(self) -> None:
        with self._messages["prices"].catching():
            choose(self._review, "dollars", self._dollars.value())

    def _set_target(self) -> None:
        country, year = self._country.value() or self._shown_country, self._year.text().strip()
        if not year and self._country.value() is None:
            choose(self._review, "target", None)
        elif not (country and year):
            raise InputError("Give both the country and the year.")
        else:
            choose(
                self._review, "target", [country, int(typed_number(year, "The year", whole=True))]
            )

    def show_synthesis(self, found: Synthesis | None) -> None:
        chosen = assumptions_of(self._review)
        assumed = found.assumed if found else chosen
        units = [entry.finding.unit for entry in found.entries] if found else []
        self._offer_units(list(dict.fromkeys(filter(None, units)))[:_MOST_UNITS] or [QALY])
        values = {box: getattr(assumed, name) for name, box in self._numbers.items()}
        values |= {box: assumed.thresholds.get(unit) for unit, box in self._wtp.items()}
        for box, value in (values | {self._year: chosen.year}).items():
            if not box.isModified():
                box.setText("" if value is None else as_text(value))
        currency = found.currency if found else ""
        self._heading.setText(f"Thresholds, in {currency}" if currency else "Thresholds")
        self._shown_country = assumed.country
        self._country.set_value(chosen.country)
        commonest = countries()[assumed.country] if assumed.country and not chosen.country else ""
        self._country.setItemText(
            0, f"{commonest}, by default" if commonest else "That of most results"
        )
        self._year.setPlaceholderText(str(found.year or "") if found else "")
        self._dollars.set_value(chosen.dollars)
        self._asking.setVisible(bool(found and has_foreign_dollars(found.monies)))
        source = prices_in(self._review)[1]
        self._source.setText(
            f"Prices: {source}."
            if source
            else "There is no table of prices. None is needed for one country and year."
        )

    def _offer_units(self, units: list[str]) -> None:
        if units == list(self._wtp):
            return
        for box in self._wtp.values():
            del self._boxes[box]
        self._wtp = {
            unit: self._box(
                f"Threshold per {unit}", "thresholds", partial(self._set_threshold, unit)
            )
            for unit in units
        }
        refill(
            self._thresholds, (_line(f"Per {shortened(u, 40)}", b) for u, b in self._wtp.items())
        )
        for earlier, later in pairwise(
            [*self._wtp.values(), *self._numbers.values(), self._country, self._year, self._dollars]
        ):
            QWidget.setTabOrder(earlier, later)
