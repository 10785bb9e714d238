"""Getting prices from the World Bank's Indicators API, version 2. It is sent nothing of a review.

A page is [{"page", "pages", "total"}, [{"countryiso3code", "date", "value"}, ...]], where a gap
has a null value. A refusal is [{"message": [{"key", "value"}]}], and may come with status 200.
"""

import json
import shutil
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

import truststore

from analysis._door import Prices
from appraise._errors import InputError
from appraise._readers.prices import INDICATORS, LINKED, Series, from_series, source_of
from db._early_door import home

ADDRESS = "https://api.worldbank.org/v2"
_FIRST_YEAR, _ROWS_A_PAGE, _MOST_PAGES, _MOST_BYTES, _SECONDS = 1990, 5000, 400, 20_000_000, 60
PAUSES = (1, 3, 8)
"""The seconds before each further try, since the Bank drops connections now and then."""
_OTHERWISE = "Try again later, or open a file of prices."


class _RefusalError(InputError):
    pass


class _PassingError(InputError):
    """A fault that may not come again."""


def _fetch(url: str) -> bytes:
    # The system's own certificates include any that an institution's network needs.
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        with urlopen(url, timeout=_SECONDS, context=context) as got:
            content: bytes = got.read(_MOST_BYTES)
            if got.length:
                raise IncompleteRead(content)
            return content
    except HTTPError as error:
        error.close()
        kind = _PassingError if error.code >= 500 or error.code in (408, 429) else InputError
        raise kind(f"The World Bank answered with error {error.code}.") from error
    except (OSError, HTTPException) as error:
        if isinstance(reason := getattr(error, "reason", error), ssl.SSLCertVerificationError):
            raise InputError(
                "This computer does not trust the certificate that came as the World Bank's "
                f"({reason.verify_message}). Check its date and time, or ask whoever runs your "
                "network."
            ) from error
        raise _PassingError("The World Bank could not be reached.") from error


class _Pages:
    """The pages of a download.

    Each is kept in a folder until all have come, so that another try on that day goes on.
    """

    def __init__(self, address: str, folder: Path) -> None:
        self._address, self._folder = address, folder

    def get(self, indicator: str, page: int) -> Any:
        years = f"{_FIRST_YEAR}:{date.today().year}"
        query = urlencode({"format": "json", "date": years, "per_page": _ROWS_A_PAGE, "page": page})
        kept = self._folder / f"{date.today()} {indicator} {page}.json"
        with suppress(OSError, ValueError):
            return json.loads(kept.read_bytes())
        url = f"{self._address}/country/all/indicator/{indicator}?{query}"
        for pause in PAUSES:
            with suppress(_PassingError):
                content = _fetch(url)
                break
            time.sleep(pause)
        else:
            content = _fetch(url)
        if "pages" in (found := json.loads(content))[0]:
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
                kept.write_bytes(content)
        return found

    def forget(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)


def _indicator(pages: _Pages, indicator: str) -> dict[tuple[str, int], float]:
    rows: list[Any] = []
    for page in range(1, _MOST_PAGES + 1):
        about, *body = pages.get(indicator, page)
        if "message" in about:
            said = str(about["message"][0]["value"])[:200]
            raise _RefusalError(f"The World Bank refused {indicator}: {said}")
        rows += body[0] or []
        if page >= int(about["pages"]):
            break
    if len(rows) != int(about["total"]):
        pages.forget()
        raise InputError("Only part of the World Bank's figures arrived.")
    return {
        (row["countryiso3code"], int(row["date"])): float(row["value"])
        for row in rows
        if row["countryiso3code"] and row["value"] is not None and float(row["value"]) > 0
    }


def download_prices(address: str, progress: Callable[[float, str], None]) -> tuple[Prices, str]:
    series: Series = {}
    pages = _Pages(address, home() / "prices")
    for done, indicator in enumerate(INDICATORS):
        progress(done / len(INDICATORS), "Getting prices from the World Bank")
        try:
            series[indicator] = _indicator(pages, indicator)
        except _RefusalError as error:
            if indicator != LINKED:  # The Bank may withdraw it, and the plain one then serves.
                raise InputError(str(error)) from error
        except InputError as error:
            kept = (
                " What has arrived is kept for today."
                if isinstance(error, _PassingError) and done
                else ""
            )
            raise InputError(f"{error} {_OTHERWISE}{kept}") from error
        except (ValueError, TypeError, LookupError) as error:
            pages.forget()
            raise InputError(f"The World Bank's answer could not be read. {_OTHERWISE}") from error
    pages.forget()
    return from_series(series), source_of(series, "downloaded")
