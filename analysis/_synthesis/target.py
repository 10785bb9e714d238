"""Whose currency and prices a synthesis is shown in, and what must be asked about that."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from analysis._common import AnalysisError, listed
from analysis._synthesis import places
from analysis._synthesis.assumptions import Assumptions
from analysis._synthesis.finding import Finding
from analysis._synthesis.prices import Prices


class Money(NamedTuple):
    country: str
    currency: str
    year: int | None


def money_of(finding: Finding) -> Money:
    """The codes of a finding's country and currency, as far as they can be told, and its price
    year.
    """
    country, currency = "", finding.currency
    with suppress(AnalysisError):
        country = places.country_code(finding.country)
    try:
        currency = places.currency_code(currency, country)
    except AnalysisError:
        currency = f"{currency} {country}".strip() if currency else ""  # Whose “$” it is matters.
    return Money(country, currency, finding.price_year)


def monies_of(findings: Sequence[Finding]) -> list[Money]:
    return [money_of(finding) for finding in findings if finding.has_money]


def has_foreign_dollars(monies: Sequence[Money]) -> bool:
    return any(places.is_foreign_dollar(money.currency, money.country) for money in monies)


def _countries(monies: Sequence[Money]) -> list[str]:
    return list(dict.fromkeys(money.country for money in monies if money.country))


def _looks_like_one_money(monies: Sequence[Money]) -> bool:
    return len({(money.currency, money.year) for money in monies}) < 2


def with_target(monies: Sequence[Money], assumed: Assumptions, prices: Prices) -> Assumptions:
    """The assumptions with prices to convert to: if none is chosen, the commonest country and its
    year.

    One currency and year from several countries differ too, but can be converted only by a table.
    """
    if assumed.country:
        return replace(assumed, country=places.country_code(assumed.country))
    if _looks_like_one_money(monies):
        if len(_countries(monies)) < 2 or not (monies[0].year and monies[0].currency):
            return assumed
        if monies[0].currency == places.DOLLAR and (prices or assumed.dollars):
            return replace(assumed, country="USA", year=monies[0].year)
        if not prices or monies[0].currency == places.INTERNATIONAL:
            return assumed
    counts = Counter(
        (money.country, money.year) for money in monies if money.country and money.year
    )
    if not counts:
        raise AnalysisError(
            "The results are in different currencies or years. Choose whose prices to show.",
            "country",
        )
    countries = Counter(country for country, _ in counts.elements())

    def merit(pair: tuple[str, int]) -> tuple[int, ...]:
        is_suited = places.local_currency(pair[0]) in places.OF_LIKE_VALUE
        return countries[pair[0]], is_suited, counts[pair], pair[1]

    country, year = max(counts, key=merit)
    return replace(assumed, country=country, year=year)


def money_cautions(monies: Sequence[Money], assumed: Assumptions) -> list[str]:
    """Warnings about the conversion of these currencies and price years.

    `assumed` has its target, if it needs one.
    """
    names = listed((places.countries()[code] for code in _countries(monies)), 5)
    is_several = len(_countries(monies)) > 1
    if monies and not any(money.currency for money in monies) and not assumed.country:
        although = f", although they are from {names}" if is_several else ""
        return [f"No result names its currency. All are taken to be in the same one{although}."]
    if not is_several or len({money.currency for money in monies}) > 1:
        return []
    if has_foreign_dollars(monies) and not assumed.dollars:
        done = (
            "They are assumed to be local costs" if assumed.country else "They are used as printed"
        )
        return [
            f"The costs are in US dollars, but from several countries ({names}). They may be local "
            "costs at the exchange rate, or converted at purchasing power parity already, and the "
            f"answer can depend on which. {done} until you say."
        ]
    if assumed.country or monies[0].currency == places.INTERNATIONAL:
        return []
    return [
        f"The costs are in one currency, but from several countries ({names}). They are used as "
        "printed, since converting them at purchasing power parity needs a table of prices and "
        "their price year."
    ]
