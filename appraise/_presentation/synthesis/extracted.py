"""What was extracted from one paper, and what its results come to once corrected."""

import re
from collections.abc import Mapping
from typing import Any

from analysis._door import QALY, AnalysisError, Finding
from appraise._presentation.blocks import Block, Cell, Heading, Notes, Paragraph, Rows, Table
from appraise._presentation.reanalysis.published import correction_blocks
from appraise._review import Review
from appraise._review.extraction.entries import extractor, grounds
from appraise._review.extraction.form import YEAR, Field, shown_fields
from appraise._review.extraction.results import results_of
from appraise._review.extraction.standing import Slot, extraction, typed_value
from appraise._review.extraction.values import NOT_REPORTED, number_in
from appraise._review.synthesis.choices import assumptions_of
from appraise._review.synthesis.findings import finding_for, published_of
from appraise._text import series

UNSETTLED = "Reviewers differ"
_SIGNS = ("£", "$", "€", "¥", "₹", "US$")


def shown_value(field: Field | None, value: Any) -> str:
    if not isinstance(value, int | float):
        return value or ""
    return f"{value:{'' if field and field.kind == YEAR else ','}.12g}".replace("-", "−")


def as_published(values: Mapping[str, str], name: str) -> str:
    """An increment with whatever was given of its uncertainty, such as “430 GBP (SE 95)”."""

    def part(end: str) -> str:
        text = values.get(name + end, "")
        number = number_in(text)
        return "" if text == NOT_REPORTED else shown_value(None, text if number is None else number)

    sign = "%" if name == "effect" and values.get("effect_scale") == "Percentages" else ""
    arms = part("_mean_treatment"), part("_mean_control")
    if not (part("") or all(arms)):
        return values.get(name, "")
    point = part("") + sign if part("") else f"{arms[0]}{sign} against {arms[1]}{sign}"
    spread = []
    if part("_lower") or part("_upper"):
        limits = f"{part('_lower') or '?'} to {part('_upper') or '?'}"
        spread.append(f"{part('_level') or 95}% CI {limits}")
    spread += [f"{word} {part(end)}" for word, end in (("SE", "_se"), ("p", "_p")) if part(end)]
    known = {key: value for key, value in values.items() if value != NOT_REPORTED}
    unit = known.get("currency" if name == "cost" else "unit", "")
    if name == "cost" and unit in _SIGNS and part(""):
        point, unit = re.sub(r"^−?", rf"\g<0>{unit}", point), ""
    year = f", {known['price_year']} prices" if name == "cost" and "price_year" in known else ""
    uncertainty = f"({'; '.join(spread)})" if spread else ""
    return " ".join(filter(None, [point, unit, uncertainty])) + year


def corrected_blocks(review: Review, finding: Finding) -> list[Block]:
    """For one result, over a range of ICCs. Empty if it has no increment."""
    if (published := published_of(finding, assumptions_of(review))) is None:
        return []
    if finding.unit not in ("", QALY) and finding.threshold is None:
        return [Paragraph(f"Give a threshold per {finding.unit} to see its net benefit here.")]
    given = {"variation in size": finding.size_variation, "correlation": finding.correlation}
    notes = ["These figures are in the paper's own money. The synthesis converts its cost first."]
    if assumed := [name for name, value in given.items() if value is None]:
        notes.append(f"Not extracted, and assumed as in the synthesis: the {series(assumed)}.")
    try:
        return correction_blocks(published, finding.unit, notes)
    except AnalysisError as error:
        return [Paragraph(f"The published figures cannot be corrected yet. {error}")]


def _cell(review: Review, paper: str, slot: Slot, field: Field) -> Cell | None:
    state, details = extraction(review, paper), []
    given = state.given.get(slot, {})
    if len(set(given.values())) > 1:
        details.append(" ".join(sorted(f"{extractor(review, r)}: {v}." for r, v in given.items())))
    if details and (standing := state.standing_of(slot)) and (settled := standing.settlement):
        by = f"Settled by {extractor(review, settled.reviewer or '')}"
        details.append(f"{by}: {settled.reason}" if settled.reason else f"{by}.")
    details += [line for r in review.reviewers() for line in grounds(review, paper, r.id, slot)]
    if slot in state.final:
        text = shown_value(field, typed_value(field, state.final[slot]))
    else:
        text = UNSETTLED if slot in state.disputed else ""
    return Cell(text, list(dict.fromkeys(details))) if text or details else None


def extracted_rows(review: Review, paper: str, result: str) -> Rows:
    """Of one result, or of the study if `result` is empty."""
    return [
        [field.label, cell]
        for field in shown_fields(review, bool(result))
        if (cell := _cell(review, paper, (result, field.name), field))
    ]


def result_blocks(review: Review, paper: str) -> list[Block]:
    blocks: list[Block] = []
    for result in (results := results_of(review, paper)):
        if not (rows := extracted_rows(review, paper, result.id)):
            continue
        finding = finding_for(review, result)
        title = f"Result: {result.name}" if len(results) > 1 else "The published result"
        blocks += [Heading(title), Table("", ["Field", "Value"], rows, 2, (35, 65))]
        if doubts := [*finding.notes, *finding.doubts()]:
            blocks.append(Notes("What does not add up", doubts))
        if finding.unsettled:
            blocks.append(Paragraph(finding.unsettled))
        elif result.is_main:
            blocks += corrected_blocks(review, finding)
    return blocks
