"""Flags made from the specification and the registries, so that they cannot drift apart."""

from collections.abc import Callable, Mapping
from dataclasses import Field, fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from analysis._door import ESTIMATORS, STRATEGIES, Specification, is_typed_out
from appraise._cli.common import FILE
from appraise._errors import InputError
from appraise._readers.sources import source_name
from appraise._readers.table import ReadOptions
from appraise._readers.unit_costs import read_price_list
from appraise._reanalysis.jobs import Request

_REGISTRIES: dict[str, Mapping[str, object]] = {"method": ESTIMATORS, "missing": STRATEGIES}
_PLACEHOLDERS = {
    "columns": "A,B",
    "numbers": "N,N",
    "codes": "N,N",
    "source": "SOURCE",
    "words": "A,B",
    "pairs": "NAME=VALUE",
    "prices": "SHEET",
    "number": "N",
    "count": "N",
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _option(field: Field[Any]) -> Callable[[Any], Any]:
    about, kind = field.metadata["about"], field.metadata.get("kind")
    if isinstance(field.default, bool):
        return click.option(flag(field.name), is_flag=True, help=about)
    if choices := field.metadata.get("choices") or _REGISTRIES.get(field.name):
        about += f" One of: {', '.join(choices)}."
    if field.default:
        about += f" Default: {field.default}.".replace(".0.", ".")
    return click.option(
        flag(field.name),
        type=int if field.name == "header_row" else str,
        multiple=kind in ("columns", "numbers", "codes", "source", "words", "pairs"),
        metavar=_PLACEHOLDERS.get(str(kind), "TEXT"),
        help=about,
    )


def trial_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds DATA and every option of an analysis, and hands them to the command as one request."""

    @wraps(command)
    def with_request(data: Path, **given: Any) -> None:
        choices = {field.name: given.pop(field.name) for field in fields(ReadOptions)}
        for name in ("join", "stack"):
            choices[name] = [source_name(data, typed) for typed in choices[name]]
        choices["zero_codes"] = words(",".join(choices["zero_codes"]))
        reading = ReadOptions(**choices)
        options = {}
        for field in fields(Specification):
            value, mark = given.pop(field.name), ";" if field.metadata["kind"] == "pairs" else ","
            options[field.name] = mark.join(value) if isinstance(value, tuple) else value
        spec = Specification.from_dict(with_files(options, data, reading))
        command(Request(data, reading, spec), **given)

    for field in reversed((*fields(Specification), *fields(ReadOptions))):
        with_request = _option(field)(with_request)
    return click.argument("data", type=FILE)(with_request)


def with_files(options: Mapping[str, Any], data: Path, reading: ReadOptions) -> dict[str, Any]:
    """The options with any sheet of unit costs read in, and any file of values as seen from the
    data.
    """
    found = dict(options)
    if isinstance(sheet := found.get("unit_cost_table"), str) and not is_typed_out(sheet):
        file, _, name = sheet.partition("::")
        prices = read_price_list(Path(file), name or None, reading.decimal)
        found["unit_cost_table"] = prices.entries
        found["price_year"] = found.get("price_year") or prices.year
        if prices.currency and not found.get("currency"):
            found["currency"] = prices.currency
    if found.get("value_set"):
        found["value_set"] = source_name(data, found["value_set"])
    return found


def words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def numbers(text: str, option: str) -> list[float]:
    try:
        return [float(word) for word in words(text)]
    except ValueError as error:
        raise InputError(
            f"“{text}” is not a list of numbers separated by commas.", option
        ) from error
