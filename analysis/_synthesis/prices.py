"""Putting a cost into one country's currency at one year's prices.

cost × to local money × deflator[country, year] / deflator[country, price year]
     × PPP[target, year] / PPP[country, year]
"""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analysis._common import AnalysisError
from analysis._synthesis import places
from analysis._synthesis.places import DOLLAR, EURO, INTERNATIONAL, REPLACED, local_currency

COLUMNS = ("gdp_deflator", "deflator_run", "ppp", "exchange_rate")
Prices = Mapping[str, Mapping[str, Sequence[float | None]]]
"""By country's code and by year, the figures of `COLUMNS`. It can be kept as JSON."""
_NAMES = ("GDP deflator", "GDP deflator", "purchasing power parity", "exchange rate")
_UNUSABLE = ("ZWE", "VEN", "PSE")
_REBASED = ("NGA", "BOL", "SLE")
_UNOFFICIAL_RATES = {
    "LBN": (2020, 2023),
    "IRN": (2018, 2023),
    "SDN": (2009, 2020),
    "BDI": (2016, 2025),
}
"""The years in which the official exchange rate was far from the one that was really paid."""
_PARITY_BEFORE_THE_EURO = {"BGR": ("BGN", 0.52), "HRV": ("HRK", 1.5)}
"""The old currency, and the parity since 2005 above which a table must be in it."""
_EUROS_PER_DOLLAR = {2025: 0.884969}
"""For a year in which the table gives the euro's members no rate."""
_PRICE_LEVELS = (0.08, 2.5)
"""Parity over exchange rate. Beyond these, the two cannot be in the same money."""


@dataclass(frozen=True)
class Conversion:
    factor: float
    notes: tuple[str, ...] = ()


def prices_of(table: pd.DataFrame) -> Prices:
    if not isinstance(table, pd.DataFrame):
        raise AnalysisError("The prices must be a table, such as pandas.read_csv gives.", "prices")
    if lacking := [n for n in ("iso3", "year", "gdp_deflator", "ppp") if n not in table]:
        raise AnalysisError(f"The table of prices has no column “{lacking[0]}”.", "prices")
    given = table.reindex(columns=["year", *COLUMNS])
    numbers = given.apply(pd.to_numeric, errors="coerce")
    if "deflator_run" not in table:
        numbers["deflator_run"] = 1.0
    found: dict[str, dict[str, Any]] = {}
    for country, (year, *figures) in zip(table["iso3"], numbers.to_numpy().tolist(), strict=True):
        years = found.setdefault(str(country).strip().upper(), {})
        if not 1900 <= year <= 2200 or f"{year:.0f}" in years:
            raise AnalysisError(
                f"The prices of {country} have a year that is missing or repeated.", "prices"
            )
        years[f"{year:.0f}"] = [value if 0 < value < math.inf else None for value in figures]
    return found


def _figure(prices: Prices, country: str, year: int, column: str) -> float:
    if not prices:
        raise AnalysisError("Its cost must be converted, and there is no table of prices.")
    place, row = COLUMNS.index(column), prices.get(country, {}).get(str(year))
    if row is None or (value := row[place]) is None:
        name = places.countries()[country]
        raise AnalysisError(f"The table of prices has no {_NAMES[place]} for {name} in {year}.")
    return value / _parity_unit(prices, country) if column == "ppp" else value


def _parity_unit(prices: Prices, country: str) -> float:
    """How many of the parity's units make one euro. It depends on the date of the download."""
    if country not in _PARITY_BEFORE_THE_EURO:
        return 1.0
    (old, least), place = _PARITY_BEFORE_THE_EURO[country], COLUMNS.index("ppp")
    recent = [p for year, row in prices[country].items() if year >= "2005" and (p := row[place])]
    return REPLACED[old] if recent and statistics.median(recent) > least else 1.0


def _per_dollar(prices: Prices, country: str, year: int) -> float:
    """The exchange rate in today's local currency, although the table's is in that of the day."""
    local = local_currency(country)
    if local == DOLLAR:
        return 1.0
    if local == EURO and year >= places.began(EURO, country):
        rates = (_rate(prices, c, year) for c in places.users_of(EURO) if _has_euro(c, year))
        if published_rate := _rate(prices, country, year) or _EUROS_PER_DOLLAR.get(year):
            return published_rate
        if known := [rate for rate in rates if rate]:
            return statistics.median(known)
    first, last = _UNOFFICIAL_RATES.get(country, (0, 0))
    if first <= year <= last:
        raise AnalysisError(
            f"The official exchange rate of {places.countries()[country]} in {year} was far from "
            "the one really paid, so the table cannot serve."
        )
    rate = _figure(prices, country, year, "exchange_rate")
    if local == EURO and (old := places.former_currency(country)):
        rate /= REPLACED[old]
    parity = prices[country][str(year)][COLUMNS.index("ppp")]
    level = (parity or 0) / _parity_unit(prices, country) / rate
    if parity and not _PRICE_LEVELS[0] < level < _PRICE_LEVELS[1]:
        raise AnalysisError(
            f"The exchange rate of {places.countries()[country]} in {year} is too far from its "
            "parity to be trusted."
        )
    return rate


def _has_euro(country: str, year: int) -> bool:
    return year >= places.began(EURO, country)


def _rate(prices: Prices, country: str, year: int) -> float | None:
    return prices.get(country, {}).get(str(year), [None])[-1]


def _to_local(prices: Prices, country: str, currency: str, year: int) -> float:
    if currency == local_currency(country):
        return 1.0
    if currency == places.former_currency(country):
        return 1 / REPLACED[currency]
    if currency == INTERNATIONAL:
        return _figure(prices, country, year, "ppp")
    if currency == DOLLAR:
        return _per_dollar(prices, country, year)
    if (currency, country) == ("LRD", "LBR"):
        return 1 / _figure(prices, country, year, "exchange_rate")
    issuer = "DEU" if currency == EURO else next(iter(places.users_of(currency)), None)
    if issuer is None or issuer in _UNUSABLE:
        raise AnalysisError(f"The table of prices has no rate for {currency}.")
    return _per_dollar(prices, country, year) / _per_dollar(prices, issuer, year)


def convert(
    prices: Prices, country: str, currency: str, price_year: int, target: str, year: int
) -> Conversion:
    """Countries and currencies are given by their codes."""
    if (country, currency, price_year) == (target, local_currency(target), year):
        return Conversion(1.0)
    if (currency, price_year, target) == (INTERNATIONAL, year, "USA"):
        return Conversion(1.0)
    name, local = places.countries()[country], local_currency(country)
    for place in {country, target}.intersection(_UNUSABLE):
        raise AnalysisError(f"The prices of {places.countries()[place]} cannot be relied on.")
    factor, notes = _to_local(prices, country, currency, price_year), []
    if price_year != year:
        then, now = (_figure(prices, country, y, "gdp_deflator") for y in (price_year, year))
        if len({_figure(prices, country, y, "deflator_run") for y in (price_year, year)}) > 1:
            raise AnalysisError(f"The prices of {name} have a gap from {price_year} to {year}.")
        factor *= now / then
        if country in _REBASED:
            notes.append(f"The accounts of {name} were rebased, so its inflation may be off.")
    if country != target:
        factor *= _figure(prices, target, year, "ppp") / _figure(prices, country, year, "ppp")
    old = places.former_currency(country)
    if old and currency == local != EURO and price_year < places.began(local, country):
        notes.append(f"{local} began after {price_year}. If the cost is in {old}, say so.")
    if old and currency == local == EURO and price_year < places.began(EURO, country):
        notes.append(
            f"Its euros of {price_year} are from before {name} adopted the euro. They are taken "
            f"at the later fixed rate of {REPLACED[old]:g} {old}, and not at that year's market "
            "rate."
        )
    if currency not in (local, old, DOLLAR, INTERNATIONAL):
        notes.append(f"{currency} went back to {local} at the exchange rate of {price_year}.")
    return Conversion(factor, tuple(notes))
