"""Building the cost from parts, priced by hand or from a sheet."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from analysis._door import (
    Specification,
    UnitCost,
    cost_weights,
    entries_for,
    is_at_baseline,
    quoted,
    stem_of,
)
from appraise._errors import InputError
from appraise._readers.unit_costs import read_price_list
from appraise._review.extraction.values import typed_number
from appraise._text import plural
from appraise.gui._reanalysis.column_table import ColumnTable
from appraise.gui._widgets.basics import button, column, form_layout, label, line_edit, row
from appraise.gui._widgets.dialogs import ask_file
from appraise.gui._widgets.message import Message
from appraise.gui._widgets.searching import SearchedChoice

_PRICE, _CATEGORY, _MONTH = "Unit cost", "Category", "Month it ends"
SHEETS = "Sheets (*.csv *.tsv *.txt *.xlsx *.xls *.ods)"


class CostBuilder(QWidget):
    def __init__(self, names: Sequence[str], repeats: Sequence[str], built: Specification) -> None:
        super().__init__()
        parts = built.cost_parts
        self._table = table = ColumnTable([*names, *repeats], parts, _MONTH, _PRICE, _CATEGORY)
        table.fill(_MONTH, dict(zip(parts, built.cost_months, strict=False)))
        table.fill(_PRICE, dict(zip(parts, built.unit_costs, strict=False)))
        self._show_prices(built.unit_cost_table)
        self._currency: str | None = None
        self._message = Message()
        self._year = line_edit("Price year", "Such as 2024/25", built.price_year or "")
        self._discount = line_edit("Discount", "0", f"{built.discount_cost:g}")
        self._total = SearchedChoice("Total", [(None, "None"), *((name, name) for name in names)])
        self._total.set_value(built.cost)
        load = button("Load unit costs from a sheet…", self._ask_sheet)
        below = form_layout(
            ("Discount after the first year (% a year)", self._discount),
            ("A total to use where parts are missing", self._total),
        )
        top = row(load, None, label("Price year", wrap=False), self._year)
        self.setLayout(column(top, self._message, table, below, grow=table))

    def _show_prices(self, prices: Sequence[UnitCost]) -> dict[str, UnitCost]:
        entries = zip(self._table.names, entries_for(self._table.names, prices), strict=True)
        priced = {name: entry for name, entry in entries if entry}
        self._table.fill(_PRICE, {name: entry.unit_cost for name, entry in priced.items()})
        self._table.fill(_CATEGORY, {name: entry.category for name, entry in priced.items()})
        return priced

    def _ask_sheet(self) -> None:
        if path := ask_file(self, "Open a sheet of item, unit_cost and category", SHEETS):
            self._load(path)

    def _load(self, path: Path, decimal: str | None = None) -> None:
        with self._message.catching():
            try:
                prices = read_price_list(path, None, decimal)
            except InputError as error:
                if error.option != "decimal":
                    raise
                marks = {
                    "The decimal mark is a point": lambda: self._load(path, "point"),
                    "It is a comma": lambda: self._load(path, "comma"),
                }
                self._message.say(str(error), "error", marks)
                return
            priced = self._show_prices(prices.entries)
            later = [name for name in priced if not is_at_baseline(name)]
            for name in later:
                self._table.tick(name)
            self._currency = prices.currency
            self._year.setText(prices.year or self._year.text())
            words = f"Priced and ticked {plural(len(later), 'column')}."
            if unused := [entry.item for entry in prices.entries if entry not in priced.values()]:
                words += f" No column is named for {quoted(unused)}."
            self._message.say(words)

    def _prices(self) -> list[UnitCost]:
        """The unit costs: one for an item whose visits agree, and otherwise one for each column."""
        categories, by_item = self._table.texts(_CATEGORY), dict[str, list[UnitCost]]()
        for name, text in self._table.texts(_PRICE).items():
            price = typed_number(text or "1", f"“{_PRICE}” of “{name}”")
            entry = UnitCost(name, price, categories[name]) if text or categories[name] else None
            by_item.setdefault(stem_of(name), []).append(entry or UnitCost("", 1))
        found = []
        for item, entries in by_item.items():
            first = entries[0]
            is_shared = all(
                e.item and (e.unit_cost, e.category) == (first.unit_cost, first.category)
                for e in entries
            )
            if is_shared and len(entries) > 1:
                found.append(UnitCost(item, first.unit_cost, first.category))
            else:
                found += [entry for entry in entries if entry.item]
        return found

    def _months(self, discount: float) -> Mapping[str, float]:
        texts = self._table.texts(_MONTH)
        if discount and (lacking := [name for name, text in texts.items() if not text]):
            raise InputError(f"To discount, give the month in which {quoted(lacking)} ends.")
        return self._table.numbers(_MONTH) if all(texts.values()) else {}

    def options(self) -> dict[str, object]:
        discount = typed_number(self._discount.text() or "0", "The discount rate")
        months = self._months(discount)
        parts = sorted(self._table.texts(_MONTH), key=lambda name: months.get(name, 0))
        options = {
            "cost": self._total.value(),
            "cost_parts": parts,
            "cost_months": sorted(months.values()),
            "unit_cost_table": self._prices(),
            "price_year": self._year.text(),
            "discount_cost": discount,
        }
        cost_weights(Specification.from_dict(options))
        return options | ({"currency": self._currency} if self._currency else {})
