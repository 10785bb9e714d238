"""Reading prices: the World Bank's own downloads, or a table with a row for each year."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from analysis._door import Prices, prices_of
from appraise._errors import InputError
from appraise._files import read_bytes
from appraise._readers.compressed import unpacked
from appraise._readers.delimited import Delimited
from appraise._readers.grid import Grid, cell_text, grid_of
from appraise._readers.table import ReadOptions
from appraise._readers.trial_file import read_trial_file
from appraise._readers.workbook import is_workbook, read_sheet

LINKED, DEFLATOR, PARITY, RATE = "NY.GDP.DEFL.ZS.AD", "NY.GDP.DEFL.ZS", "PA.NUS.PPP", "PA.NUS.FCRF"
INDICATORS = (LINKED, DEFLATOR, PARITY, RATE)
INFLATION = ("NY.GDP.DEFL.KD.ZG.AD", "NY.GDP.DEFL.KD.ZG")
"""The yearly growth of each deflator, in per cent."""
CREDIT = "World Bank, World Development Indicators (CC BY 4.0)"
PACKAGED = Path(__file__).parents[1] / "prices.csv"
"""Only a build that was given a table has this file."""
Series = dict[str, dict[tuple[str, int], float]]
"""By indicator, then by country and year."""
_MOST_MEGABYTES, _MOST_ROWS, _TITLE_LINES = 50, 100_000, 12
_HEADER = re.compile(r"(Country|Series) (Name|Code)")


def _chained(series: Series, country: str, years: Sequence[int]) -> Iterator[tuple[Any, Any]]:
    """The deflator and its run. The linked series, with no jumps at a rebasing, comes first."""
    both = [series.get(name, {}) for name in (LINKED, DEFLATOR)]
    rates = [series.get(name, {}) for name in INFLATION]
    level, run = None, 0
    for year in years:
        growths = []
        for levels, yearly in zip(both, rates, strict=True):
            before, now = levels.get((country, year - 1)), levels.get((country, year))
            rate = yearly.get((country, year))
            growths += [before and now and now / before, rate is not None and 1 + rate / 100]
        growth = next(filter(None, growths), None)
        is_known = any((country, year) in known for known in both + rates)
        if growth and level:
            level *= growth
        elif is_known or any((country, year + 1) in yearly for yearly in rates):
            level, run = 100.0, run + 1
        else:
            level = None
        yield level, run if level else None


def from_series(series: Series) -> Prices:
    needed = {
        f"the GDP deflator ({LINKED})": any(map(series.get, (LINKED, DEFLATOR, *INFLATION))),
        f"the parity ({PARITY})": series.get(PARITY),
    }
    if lacking := [words for words, is_given in needed.items() if not is_given]:
        raise InputError(
            f"The prices lack {' and '.join(lacking)}. Costs in dollars need the exchange rate "
            f"({RATE}) too. Choose all their files together.",
            "prices",
        )
    keys = {key for by_key in series.values() for key in by_key}
    years = range(min(year for _, year in keys), max(year for _, year in keys) + 1)
    rows = [
        (country, year, *chained, *(series.get(n, {}).get((country, year)) for n in (PARITY, RATE)))
        for country in sorted({country for country, _ in keys})
        for year, chained in zip(years, _chained(series, country, years), strict=True)
        if (country, year) in keys
    ]
    names = ["iso3", "year", "gdp_deflator", "deflator_run", "ppp", "exchange_rate"]
    return prices_of(pd.DataFrame(rows, columns=names))


def source_of(series: Series, how: str) -> str:
    is_linked = series.get(LINKED) or series.get(INFLATION[0])
    return f"{CREDIT}, {how} on {date.today()}" + (
        "" if is_linked else ", without the linked deflator"
    )


def _members(path: Path) -> Iterator[tuple[str, bytes]]:
    content = read_bytes(path, _MOST_MEGABYTES)
    if path.suffix.lower() != ".zip":
        yield path.name, unpacked(content, path.name, _MOST_MEGABYTES)
        return
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.infolist():
                if re.fullmatch(r"(?!.*metadata|__MACOSX).*\.csv", member.filename, re.I):
                    if member.file_size > _MOST_MEGABYTES * 1e6:
                        raise InputError(f"“{path.name}” is over {_MOST_MEGABYTES} MB unpacked.")
                    yield member.filename, archive.read(member)
    except (zipfile.BadZipFile, NotImplementedError, RuntimeError) as error:
        raise InputError(f"“{path.name}” is damaged. Download it again.") from error


def _download_in(name: str, content: bytes) -> Grid | None:
    """The World Bank's download in this file, if there is one.

    Its header is four words and then years, below any lines of titles.
    """
    if is_workbook(content):
        rows = read_sheet(content, name, None, "Data").rows[:_TITLE_LINES]
        starts = [n for n, row in enumerate(rows, 1) if row and _HEADER.match(str(row[0]))]
        return (
            grid_of(content, name, _MOST_ROWS, usual_sheet="Data", header_row=starts[0])
            if starts
            else None
        )
    lines = Delimited(content, name, None, False).rows()
    starts = [
        n for n, row in enumerate(islice(lines, _TITLE_LINES), 1) if row and _HEADER.match(row[0])
    ]
    return grid_of(content, name, _MOST_ROWS, header_row=starts[0]) if starts else None


def _add_download(series: Series, name: str, content: bytes) -> bool:
    """Whether it is one of the Bank's, with a column for each year."""
    if (grid := _download_in(name, content)) is None:
        return False
    columns: Mapping[str, Any] = dict(zip(grid.header, grid.columns, strict=True))
    indicators = columns.get("Indicator Code", columns.get("Series Code"))
    if indicators is None or "Country Code" not in columns:
        return False
    if not set(indicators) & {*INDICATORS, *INFLATION}:
        raise InputError(f"“{name}” holds {indicators[0]}, which prices do not use.", "prices")
    for heading, cells in columns.items():
        if year := re.fullmatch(r"(\d{4})( \[YR\d{4}\])?", heading):
            for indicator, country, cell in zip(
                indicators, columns["Country Code"], cells, strict=True
            ):
                if indicator in (*INDICATORS, *INFLATION) and (text := cell_text(cell)) not in (
                    "",
                    "..",
                ):
                    if not re.fullmatch(r"-?\d*[.,]?\d+([eE][+-]?\d+)?", text):
                        raise InputError(f"“{name}” has “{text}” for {country} in {year[1]}.")
                    if (value := float(text.replace(",", "."))) > (
                        -100 if indicator in INFLATION else 0
                    ):
                        series.setdefault(indicator, {})[country, int(year[1])] = value
    return True


def read_prices(paths: Sequence[Path]) -> tuple[Prices, str]:
    """The table, and words for where it came from."""
    series: Series = {}
    for path in paths:
        if not all([_add_download(series, *member) for member in _members(path)]):  # noqa: C419
            if len(paths) > 1 or path.suffix.lower() == ".zip":
                raise InputError(f"“{path.name}” is not a download of the World Bank's.", "prices")
            table = read_trial_file(path, ReadOptions(repeats_are_patients=True))
            for column in ("gdp_deflator", "ppp", "exchange_rate"):
                if column in table.doubts:
                    raise InputError(table.doubts[column][0], "prices")
            # Only a table made from the Bank's figures marks the runs of its deflator.
            credit = f"{CREDIT}, in " if "deflator_run" in table.frame else ""
            return prices_of(table.frame), f"{credit}the table “{path.name}”"
    return from_series(series), source_of(series, "opened")


def read_packaged_prices() -> tuple[Prices, str]:
    return read_prices([PACKAGED])[0], f"{CREDIT}, as packaged with Appraise"
