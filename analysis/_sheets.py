"""The options that Python's callers may give as a table or as a file's name."""

import os
from collections.abc import Mapping

import pandas as pd

from analysis._data.derived.base import load_plain_table
from analysis._data.unit_costs import is_typed_out, unit_costs_in


class GivenTables:
    """Loads a table that was passed as an option, or else a file."""

    def __init__(self) -> None:
        self._tables: dict[str, pd.DataFrame] = {}

    def name(self, table: pd.DataFrame) -> str:
        name = f"table of values {len(self._tables) + 1}".removesuffix(" 1")
        self._tables[name] = table
        return name

    def __call__(self, name: str, option: str) -> pd.DataFrame:
        return self._tables[name] if name in self._tables else load_plain_table(name, option)


def with_sheets(
    options: Mapping[str, object], load: GivenTables | None = None
) -> tuple[dict[str, object], GivenTables]:
    """The options with their prices written out, and with a name for any table of values."""
    options, load = dict(options), load or GivenTables()
    prices = options.get("unit_cost_table")
    if isinstance(prices, os.PathLike) or (isinstance(prices, str) and not is_typed_out(prices)):
        prices = load(os.fspath(prices), "unit_cost_table")
    if isinstance(prices, pd.DataFrame):
        options["unit_cost_table"], year = unit_costs_in(prices)
        options["price_year"] = options.get("price_year") or year
    if isinstance(values := options.get("value_set"), pd.DataFrame):
        options["value_set"] = load.name(values)
    return options, load
