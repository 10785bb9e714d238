"""Getting prices from the World Bank's Indicators API, version 2. It is sent nothing of a review.

A page is [{"page", "pages", "total"}, [{"countryiso3code", "date", "value"}, ...]], where a gap
has a null value. A refusal is [{"message": [{"key", "value"}]}], and may come with status 200.
"""

import json
from collections.abc import Callable
from datetime import date
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

from analysis._door import Prices
from appraise._errors import InputError
from appraise._readers.prices import CREDIT, INDICATORS, LINKED, Series, from_series

ADDRESS = "https://api.worldbank.org/v2"
_FIRST_YEAR, _ROWS_A_PAGE, _MOST_PAGES, _MOST_BYTES, _SECONDS = 1990, 5000, 400, 20_000_000, 60
_OTHERWISE = "Try again later, or open a file of prices."


class _RefusalError(InputError):
    pass


def _page(address: str, indicator: str, page: int) -> Any:
    years = f"{_FIRST_YEAR}:{date.today().year}"
    query = urlencode({"format": "json", "date": years, "per_page": _ROWS_A_PAGE, "page": page})
    try:
        with urlopen(
            f"{address}/country/all/indicator/{indicator}?{query}", timeout=_SECONDS
        ) as got:
            return json.loads(got.read(_MOST_BYTES))
    except HTTPError as error:
        error.close()
        raise InputError(
            f"The World Bank answered with error {error.code}. {_OTHERWISE}"
        ) from error
    except (OSError, HTTPException) as error:
        raise InputError(f"The World Bank could not be reached. {_OTHERWISE}") from error


def _indicator(address: str, indicator: str) -> dict[tuple[str, int], float]:
    rows: list[Any] = []
    for page in range(1, _MOST_PAGES + 1):
        about, *body = _page(address, indicator, page)
        if "message" in about:
            said = str(about["message"][0]["value"])[:200]
            raise _RefusalError(f"The World Bank refused {indicator}: {said}")
        rows += body[0] or []
        if page >= int(about["pages"]):
            break
    if len(rows) != int(about["total"]):
        raise InputError(f"Only part of the World Bank's figures arrived. {_OTHERWISE}")
    return {
        (row["countryiso3code"], int(row["date"])): float(row["value"])
        for row in rows
        if row["countryiso3code"] and row["value"] is not None and float(row["value"]) > 0
    }


def download_prices(address: str, progress: Callable[[float, str], None]) -> tuple[Prices, str]:
    series: Series = {}
    for done, indicator in enumerate(INDICATORS):
        progress(done / len(INDICATORS), "Getting prices from the World Bank")
        try:
            series[indicator] = _indicator(address, indicator)
        except _RefusalError as error:
            if indicator != LINKED:  # The Bank may withdraw it, and the plain one then serves.
                raise InputError(str(error)) from error
        except (ValueError, TypeError, LookupError) as error:
            raise InputError(f"The World Bank's answer could not be read. {_OTHERWISE}") from error
    unlinked = "" if series.get(LINKED) else ", without the linked deflator"
    return from_series(series), f"{CREDIT}, downloaded on {date.today()}{unlinked}"
