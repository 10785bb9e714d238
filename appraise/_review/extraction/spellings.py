"""Whether reviewers mean the same by different words, such as UK and United Kingdom."""

from collections.abc import Collection
from contextlib import suppress

from appraise._review.extraction.form import Field


def mean_the_same(field: Field, values: Collection[str], countries: Collection[str]) -> bool:
    """Whether these values are only different spellings of one answer.

    `countries` are those given for the study, which tell whose “$” it is.
    """
    if len({value.casefold() for value in values}) == 1:
        return True
    if not field.spelling:
        return False
    # The statistics are slow to import.
    from analysis._door import AnalysisError, country_code, currency_code, unit_named

    if field.spelling == "unit":
        return len(set(map(unit_named, values))) == 1
    with suppress(AnalysisError):
        if field.spelling == "country":
            return len(set(map(country_code, values))) == 1
    places = set[str]()
    with suppress(AnalysisError):
        places = set(map(country_code, countries))
    with suppress(AnalysisError):
        place = places.pop() if len(places) == 1 else ""
        codes = {currency_code(value, place) for value in values}
        return field.spelling == "currency" and len(codes) == 1
    return False
