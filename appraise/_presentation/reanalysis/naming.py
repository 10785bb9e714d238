"""A reanalysis with its columns called by their names in words."""

import re
from dataclasses import fields, replace
from typing import Any, TypeVar

from analysis._door import (
    BASELINE_COST,
    CLUSTER_SIZE,
    NOT_ITEMISED,
    Description,
    Frontier,
    Outcome,
    Specification,
    fold,
    score_names,
)
from appraise._reanalysis.record import Reanalysis

T = TypeVar("T")
_LISTS = tuple(
    option.name
    for option in fields(Specification)
    if option.metadata["kind"] == "columns" and option.name != "eq5d"
)
_SINGLE = ("subgroup", "period")


def columns_used(reanalysis: Reanalysis) -> list[str]:
    """The columns that the reanalysis's report can name."""
    spec, about = reanalysis.spec, reanalysis.description
    named = [column for option in _LISTS for column in getattr(spec, option)]
    named += [getattr(spec, option) for option in ("cost", "effect", *_SINGLE)]
    if (outcome := reanalysis.outcome) and outcome.tables:
        named += [part.name for part in outcome.tables.parts if part.name != NOT_ITEMISED]
    if about:
        named += [covariate.variable for covariate in about.balance] + [
            model.variable for model in about.missing.models
        ]
    return list({fold(column): column for column in named if column}.values())


def names_of(reanalysis: Reanalysis) -> dict[str, str]:
    """What to call each column, by its folded name. A utility is called by its month unless it is
    named.
    """
    spec = reanalysis.spec
    months = zip(spec.utilities or score_names(spec), spec.utility_months, strict=False)
    usual = {
        utility: f"utility at month {month:g}" if month else "baseline utility"
        for utility, month in months
    }
    given = (
        {CLUSTER_SIZE: "cluster size", BASELINE_COST: "baseline cost"} | usual | reanalysis.names
    )
    return {fold(column): words for column, words in given.items() if words}


class _Naming:
    def __init__(self, names: dict[str, str]) -> None:
        self._names = names

    def name(self, column: str) -> str:
        return self._names.get(fold(column), column)

    def sentences(self, texts: list[str]) -> list[str]:
        return [re.sub("(?<=“)[^“”]+(?=”)", lambda found: self.name(found[0]), t) for t in texts]

    def row(self, row: T) -> T:
        """Renames the variable in any row that is about one. A term starts with the variable's
        name.
        """
        old = vars(row)["variable"]
        changes = {"variable": self.name(old)}
        if (term := vars(row).get("term", "")).startswith(old):
            changes["term"] = self.name(old) + term.removeprefix(old)
        return replace(row, **changes)  # type: ignore[type-var]

    def spec(self, spec: Specification) -> Specification:
        changes: dict[str, Any] = {n: tuple(map(self.name, getattr(spec, n))) for n in _LISTS}
        single = (*_SINGLE, "effect") if spec.good_outcome else _SINGLE
        changes |= {n: self.name(getattr(spec, n) or "") for n in single}
        return replace(spec, **changes)

    def outcome(self, original: Outcome) -> Outcome:
        if chains := original.chains:
            runs = [replace(run, traces=list(map(self.row, run.traces))) for run in chains.runs]
            chains = replace(chains, runs=runs)
        imputed, notes = list(map(self.row, original.imputed)), self.sentences(original.notes)
        if tables := original.tables:
            tables = replace(
                tables, parts=[replace(p, name=self.name(p.name)) for p in tables.parts]
            )
        spec = self.spec(original.spec)
        return replace(
            original, spec=spec, notes=notes, chains=chains, imputed=imputed, tables=tables
        )

    def frontier(self, found: Frontier) -> Frontier:
        return replace(found, spec=self.spec(found.spec), notes=self.sentences(found.notes))

    def description(self, original: Description) -> Description:
        missing = replace(
            original.missing,
            variables=list(map(self.name, original.missing.variables)),
            models=list(map(self.row, original.missing.models)),
            suggested_auxiliaries=list(map(self.row, original.missing.suggested_auxiliaries)),
            notes=self.sentences(original.missing.notes),
        )
        balance, warnings = list(map(self.row, original.balance)), self.sentences(original.warnings)
        return replace(original, balance=balance, missing=missing, warnings=warnings)


def in_words(reanalysis: Reanalysis) -> Reanalysis:
    """The reanalysis with its columns called by their names.

    For showing only. Its own specification keeps the columns, so its commands still run.
    """
    naming = _Naming(names_of(reanalysis))
    return replace(
        reanalysis,
        outcome=reanalysis.outcome and naming.outcome(reanalysis.outcome),
        frontier=reanalysis.frontier and naming.frontier(reanalysis.frontier),
        description=reanalysis.description and naming.description(reanalysis.description),
    )
