"""Words and cells that the synthesis's tables share."""

from collections.abc import Sequence

import numpy as np

from analysis._door import Entry, Finding, Quantity, Synthesis, countries, money_of, sign_of
from appraise._presentation.blocks import Cell
from appraise._presentation.units import Units, between, number
from appraise._text import plural, series


def units_in(found: Synthesis, unit: str = "") -> Units:
    return Units(sign_of(found.currency), unit or Units.effect)


def papers_units(finding: Finding) -> Units:
    """A currency that was written in words is shown by its sign or code."""
    code = money_of(finding).currency
    currency = code if len(finding.currency) > 3 and len(code) == 3 else finding.currency
    return Units(sign_of(currency), finding.unit or Units.effect)


def units_of(found: Synthesis, entry: Entry) -> Units:
    """A result that could not be converted is still in its own money."""
    if entry.factor is None:
        return papers_units(entry.finding)
    return units_in(found, entry.finding.unit)


def threshold_of(found: Synthesis, entry: Entry) -> str:
    return units_of(found, entry).threshold(entry.wtp or 0)


def whose_prices(found: Synthesis) -> str:
    """The prices in which money is shown, such as “GBP at 2024 prices (United Kingdom)”."""
    if not found.currency:
        return "the papers' own money"
    year = f" at {found.year} prices" if found.year else ""
    country = f" ({countries()[found.assumed.country]})" if found.assumed.country else ""
    return found.currency + year + country


def country_of(finding: Finding) -> str:
    """The country under one name, however a reviewer spelled it."""
    return countries().get(money_of(finding).country, finding.country) if finding.country else ""


def papers_of(entries: Sequence[Entry]) -> list[str]:
    return list(dict.fromkeys(entry.finding.paper for entry in entries if entry.finding.paper))


def reanalysed_in(entries: Sequence[Entry]) -> str:
    """A sentence, with a space before it, if a reanalysis stands in for any of the results."""
    count = sum(bool(entry.finding.reanalysed) for entry in entries)
    results = plural(count, "corrected result is", "corrected results are")
    return f" {results} from a reanalysis of patients' data." if count else ""


def name_cell(entry: Entry, details: Sequence[str] = ()) -> Cell:
    return Cell(entry.finding.study, details, papers=papers_of([entry]))


def figure_cell(figure: Quantity, prefix: str = "", more: Sequence[str] = ()) -> Cell:
    interval = [between(figure.ci, figure.se)] if figure.ci else ["no interval"]
    return Cell(number(figure.estimate, figure.se, prefix), [*interval, *more])


def names_cell(entries: Sequence[Entry]) -> Cell:
    names = series((entry.finding.study for entry in entries), len(entries))
    return Cell(names, papers=papers_of(entries))


def exactly(value: float, prefix: str = "") -> str:
    """A paper's number, unrounded but for its trailing zeros."""
    digits = np.format_float_positional(abs(value), 10, fractional=False, trim="-")
    whole, point, rest = digits.partition(".")
    return f"{'−' if value < 0 else ''}{prefix}{int(whole):,}{point}{rest}"
