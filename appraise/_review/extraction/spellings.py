"""Whether reviewers mean the same by different words, such as UK and United Kingdom."""

from collections.abc import Collection
from contextlib import suppress

_WITH_SYNONYMS = ("country", "currency", "unit")


def mean_the_same(name: str, values: Collection[str], countries: Collection[str]) -> bool:
    """`countries` are those given for the study, which tell whose “$” it is."""
    if len({value.casefold() for value in values}) == 1:
        return True
    if name not in _WITH_SYNONYMS:
        return False
    # The statistics are slow to import.
    from analysis._door import AnalysisError, country_code, currency_code, unit_named

    if name == "unit":
        return len(set(map(unit_named, values))) == 1
    places = set[str]()
    with suppress(AnalysisError):
        places = set(map(country_code, countries))
    if name == "country":
        return len(places) == 1
    with suppress(AnalysisError):
        place = places.pop() if len(places) == 1 else ""
        return len({currency_code(value, place) for value in values}) == 1
    return False
