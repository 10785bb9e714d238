"""What was extracted from one paper, and what its results come to once corrected."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis._door import APPROXIMATION, Assumptions, Entry, local_currency, sign_of
from appraise._presentation.blocks import Block, Cell, Heading, Notes, Paragraph, ReportTable, Rows
from appraise._presentation.reanalysis.published import blocks_by_icc, tipping_sentence
from appraise._presentation.synthesis.common import exactly, papers_units
from appraise._presentation.synthesis.conclusions import VERDICTS, remarks_on, treatment_of
from appraise._presentation.synthesis.increments import own_increments
from appraise._review import Review
from appraise._review.extraction.cells import cell_text
from appraise._review.extraction.entries import extractor, grounds
from appraise._review.extraction.form import BUILT_IN, YEAR, Field, shown_fields
from appraise._review.extraction.results import results_of
from appraise._review.extraction.standing import Slot, extraction, typed_value
from appraise._review.extraction.values import NOT_REPORTED, number_in
from appraise._review.synthesis.findings import entry_for

UNSETTLED = "Reviewers differ"
_SIGNS = ("£", "$", "€", "¥", "₹", "US$")


def shown_value(field: Field | None, value: Any) -> str:
    if not isinstance(value, int | float):
        return value or ""
    return f"{value:{'' if field and field.kind == YEAR else ','}.12g}".replace("-", "−")


def _printed(name: str, values: Mapping[str, str]) -> str:
    """A figure as its box holds it, with thousands apart and true minus signs."""
    text = cell_text(BUILT_IN[name], values)
    return re.sub(r"-?\d[\d.]*(e[-+]\d+)?", lambda number: exactly(float(number[0])), text)


def _by_arm(start: str, values: Mapping[str, str]) -> str:
    arms = [_printed(f"{start}_{arm}", values) for arm in ("treatment", "control")]
    return " against ".join(arms) if all(arms) else ""


def as_published(values: Mapping[str, str], name: str) -> str:
    """A cost, an effect or an ICER in the form that the paper gave, such as “430 GBP (SE 95)”."""
    known = {key: value for key, value in values.items() if value != NOT_REPORTED}
    forms = [_printed(name, known) if name in known or name == "icer" else ""]
    if name == "effect":
        ratios = (ratio for ratio in ("odds_ratio", "risk_ratio") if ratio in known)
        forms += [f"{BUILT_IN[ratio].label} {_printed(ratio, known)}" for ratio in ratios]
        forms.append(_by_arm("events", known))
    if name != "icer":
        forms.append(_by_arm(f"{name}_mean", known))
    if not (text := next(filter(None, forms), "")):
        return values.get(name, "")
    if text != forms[0] and name not in known and (bare := _printed(name, known)):
        text += f" {bare}"  # Such as the p-value beside the arms' means.
    if not re.search(r"\d", text):
        return text
    unit = known.get("unit" if name == "effect" else "currency", "")
    if name != "effect" and unit in _SIGNS:
        text = re.sub(r"^−?", rf"\g<0>{unit}", text)
    elif unit and text == forms[0]:
        text = re.sub(r"^[^\s;]+", lambda point: f"{point[0]} {unit}", text)
    elif unit:
        text += f", {unit}"
    people = (
        f" for {float(known[f'{name}_per']):,.0f} people"
        if number_in(known.get(f"{name}_per"))
        else ""
    )
    year = cell_text(BUILT_IN["price_year"], known) if name == "cost" else ""
    return text + people + (f", {year} prices" if year else "")


def corrected_blocks(entry: Entry, assumed: Assumptions) -> list[Block]:
    """One result as the synthesis has it, and over a range of ICCs."""
    if not entry.published:
        return []
    currency = local_currency(assumed.country) if entry.factor and assumed.country else ""
    units = papers_units(entry.finding)
    units = replace(units, currency=sign_of(currency)) if currency else units
    verdict = f"{VERDICTS[entry.verdict]}. {entry.untested or treatment_of(entry) + '.'}"
    blocks: list[Block] = [Paragraph(verdict, "lead"), *own_increments(entry)]
    if (inb := entry.net_benefits.published) and inb.ci:
        converted = (
            f" Money is converted to {currency} at {assumed.year} prices, as in the synthesis."
        )
        blocks.append(
            Paragraph(tipping_sentence(entry, units) + converted * (entry.factor not in (None, 1)))
        )
    if by_icc := blocks_by_icc(entry, assumed, units):
        blocks += [*by_icc, Paragraph(APPROXIMATION, "small")]
    return blocks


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
    """The rows of extracted values of one result, or of the study if `result` is empty."""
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
        entry, assumed = entry_for(review, result)
        title = f"Result: {result.name}" if len(results) > 1 else "The published result"
        blocks += [Heading(title), ReportTable("", ["Field", "Value"], rows, 2, (35, 65))]
        if doubts := remarks_on(entry):
            blocks.append(Notes("Points to check", doubts))
        if not entry.published:
            blocks.append(Paragraph(f"{VERDICTS[entry.verdict]}. {entry.untested}"))
        blocks += corrected_blocks(entry, assumed)[: None if result.is_main else 2]
    return blocks
