"""Any row of a review in a reviewer's words: what it is about, and what it says."""

from appraise._review.appraisal.scoring import ALL_SOURCES, said
from appraise._review.core import Review
from appraise._review.extraction.disputes import in_words
from appraise._review.extraction.form import extraction_form
from appraise._review.extraction.questions import label_of
from appraise._review.extraction.results import DETAILS, name_of_result
from appraise._review.extraction.standing import FINISHED, OFFERED, decoded
from appraise._review.foundation.filing import MAIN, REMOVED, SAME_AS
from appraise._review.foundation.names import FIELD, FIELD_SETTING, GROUP, REASON
from appraise._review.foundation.paper import FIELDS as RECORD_FIELDS
from appraise._review.foundation.paper import shown
from appraise._review.records.papers import INCLUDED_DIRECTLY, label
from appraise._review.screening.criteria import shown_reason
from appraise._review.screening.decisions import STAGES, Verdict
from appraise._review.screening.reading import STOP
from appraise._text import shortened
from db._door import (
    Answer,
    Assignment,
    Attachment,
    Correction,
    Criterion,
    Decision,
    Extracted,
    Fact,
    Judgement,
    Membership,
    NamedTrial,
    Pairing,
    PoolingGroup,
    Quote,
    Rating,
    RatingSettlement,
    Remark,
    ResultDetail,
    Reviewer,
    Row,
    SavedAnalysis,
    ScoreSettlement,
    ScreeningSettlement,
    Setting,
    StoredChecklist,
    StoredRecord,
    ValueSettlement,
    WholeFigure,
)

NOUNS: dict[type[Row], tuple[str, str]] = {
    StoredRecord: ("record", ""),
    Judgement: ("judgement on duplicates", "judgements on duplicates"),
    Correction: ("correction", ""),
    Reviewer: ("reviewer", ""),
    Assignment: ("assignment", ""),
    Setting: ("setting", ""),
    StoredChecklist: ("checklist", ""),
    Decision: ("screening decision", ""),
    ScreeningSettlement: ("settled screening conflict", ""),
    Remark: ("note or tag", "notes or tags"),
    NamedTrial: ("trial", ""),
    Membership: ("paper put under a trial", "papers put under trials"),
    Attachment: ("PDF", ""),
    Answer: ("answer", ""),
    Quote: ("quote", ""),
    ScoreSettlement: ("consensus answer", ""),
    Fact: ("shared detail of a paper", "shared details of papers"),
    ResultDetail: ("detail of a result", "details of results"),
    Criterion: ("inclusion criterion", "inclusion criteria"),
    PoolingGroup: ("pooling group", ""),
    Pairing: ("joined name", ""),
    Extracted: ("extracted value", ""),
    ValueSettlement: ("agreed extracted value", ""),
    Rating: ("rating of certainty", "ratings of certainty"),
    RatingSettlement: ("agreed rating of certainty", "agreed ratings of certainty"),
    SavedAnalysis: ("saved analysis", "saved analyses"),
}
_SETTINGS = {
    "title": "The review's title",
    "screeners": "Screeners of each record",
    "criteria": "The inclusion criteria",
    "period_split": "The year that divides the periods",
}
NOTHING = "nothing"
_LONGEST = 300


def named(review: Review, record: str) -> str:
    """A paper's label, even if it has been deleted."""
    if papers := review.papers_among([review.paper_of(record)]):
        return label(papers[0])
    stored = review.store.stored(StoredRecord, (record,))
    return label(shown(stored, 0, {})) if stored else "A record that is not here"


def subject_of(review: Review, row: Row) -> str:
    paper = row.id if isinstance(row, StoredRecord) else getattr(row, "paper", None)
    return f"{named(review, paper)} · {_topic(review, row)}" if paper else _topic(review, row)


def _item(review: Review, row: Answer | Quote | ScoreSettlement) -> str:
    checklist = review.checklist(row.checklist, row.version)
    item = checklist and checklist.by_key.get(row.item)
    name = f"{checklist.short if checklist else row.checklist} {item.id if item else row.item}"
    return f"{name} (all sources)" if row.basis == ALL_SOURCES else name


def field_name(review: Review, paper: str, result: str, name: str) -> str:
    label = label_of(extraction_form(review), review.names(FIELD).lead(name))
    return f"{label} ({name_of_result(review, paper, result)})" if result else label


def _topic(review: Review, row: Row) -> str:
    name = review.name_of(getattr(row, "reviewer", None))
    match row:
        case Answer():
            return f"{name}'s answer to {_item(review, row)}"
        case Quote():
            return f"{name}'s quote for {_item(review, row)}"
        case ScoreSettlement():
            return f"Consensus on {_item(review, row)}"
        case Decision():
            return f"{name}'s decision on the {STAGES[row.stage]}"
        case Rating():
            return (
                f"{review.names(GROUP).name(row.subject)} · {name}'s rating of the {row.question}"
            )
        case RatingSettlement():
            return f"{review.names(GROUP).name(row.subject)} · Consensus on the {row.question}"
        case Remark():
            return f"{name}'s {'tag' if row.tag else 'note'}"
        case Setting() if row.name.startswith(STOP):
            return f"Where {review.name_of(row.name.removeprefix(STOP))} stopped screening"
        case ScreeningSettlement():
            return f"Settled decision on the {STAGES[row.stage]}"
        case Fact() if row.name == INCLUDED_DIRECTLY:
            return "Included without screening"
        case Fact() if row.name == MAIN:
            return "Which result is the main one"
        case ResultDetail():
            return f"The {DETAILS[row.detail]} of “{name_of_result(review, row.paper, row.result)}”"
        case WholeFigure():
            return f"{name}'s figure for {field_name(review, row.paper, row.result, row.figure)}"
        case Pairing():
            return f"The pairing of a {row.kind}"
        case Fact():
            return field_name(review, row.paper, "", row.name)
        case Extracted() if row.field == OFFERED:
            return f"{name} was shown proposals"
        case Extracted() if row.field == FINISHED:
            return f"{name} has finished extracting"
        case Extracted():
            return f"{name}'s value of {field_name(review, row.paper, row.result, row.field)}"
        case ValueSettlement():
            return f"Consensus on {field_name(review, row.paper, row.result, row.field)}"
        case Setting() if row.name.startswith(FIELD_SETTING):
            return f"The field “{row.value['label']}” of the extraction form"
        case Correction():
            return "DOI" if row.field == "doi" else row.field.capitalize()
        case Assignment():
            return f"Assigned to {name}"
        case Judgement():
            return f"{named(review, row.first)} and {named(review, row.second)}"
        case Setting():
            return _SETTINGS.get(row.name, row.name[:1].upper() + row.name[1:].replace("_", " "))
        case StoredChecklist():
            return f"Checklist “{row.name}”, version {row.version}"
        case Membership():
            return "Trial"
        case StoredRecord():
            return "Details"
    noun = NOUNS[type(row)][0]
    return noun[0].upper() + noun[1:]


def value_of(review: Review, row: Row | None, beside: Row | None = None) -> str:
    """A row's value in words. Of a record, it gives only the fields that differ from `beside`."""
    if row is None or row.gone:
        return NOTHING
    return shortened(_value(review, row, beside) or NOTHING, _LONGEST)


def _value(review: Review, row: Row, beside: Row | None) -> str:
    match row:
        case Answer():
            return "; ".join(filter(None, (row.value and said(row.value), row.method, row.note)))
        case ScoreSettlement():
            return _with_reason(said(row.value), row.reason) if row.value else ""
        case Quote():
            return "" if row.removed else f"“{row.text}”"
        case Decision() | ScreeningSettlement():
            return str(Verdict(row.value, shown_reason(review, row.reason)))
        case Remark():
            return row.value or ""
        case Rating() | RatingSettlement():
            return _with_reason(row.value or "", row.reason)
        case Extracted():
            return "; ".join(filter(None, (row.value, row.note)))
        case ValueSettlement():
            words = in_words(review, decoded(row.field, row.value or ""))
            return "" if row.value is None else _with_reason(words, row.reason)
        case WholeFigure():
            return in_words(review, row.value)
        case ResultDetail() if row.detail == REMOVED:
            return "removed" if row.value else ""
        case ResultDetail() if row.detail == SAME_AS and row.value:
            return f"one with “{name_of_result(review, row.paper, row.value)}”"
        case ResultDetail() if row.detail == GROUP:
            return review.names(GROUP).name(row.value or "")
        case Criterion():
            return "removed" if row.removed else _with_reason(row.text, row.reason)
        case Pairing() if row.value:
            is_reason = row.kind == REASON
            kept = (
                shown_reason(review, row.value)
                if is_reason
                else review.names(row.kind).name(row.value)
            )
            return f"one with “{kept}”"
        case Fact() if row.name == MAIN:
            return name_of_result(review, row.paper, row.value)
        case Fact() | Setting() | ResultDetail():
            return _plain(row.value)
        case Correction():
            return row.text
        case Assignment():
            return _plain(row.assigned)
        case Judgement():
            return "the same paper" if row.same else "different papers"
        case StoredChecklist():
            return "; ".join(filter(None, ("in use" if row.active else "not in use", row.edit)))
        case Membership() if trial := review.store.stored(NamedTrial, (row.trial,)):
            return f"{trial.name}, as a companion" if row.companion else trial.name
        case Attachment() | Reviewer() | NamedTrial() | PoolingGroup():
            return row.name
        case SavedAnalysis():
            return row.title
        case StoredRecord():
            names = [n for n in RECORD_FIELDS if getattr(row, n) != getattr(beside, n, None)]
            return "; ".join(f"{name} {getattr(row, name) or NOTHING}" for name in names)
    return ""


def _with_reason(words: str, reason: str) -> str:
    return f"{words} ({reason})" if reason else words


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(map(str, value))
    if isinstance(value, dict):  # A field of the form, or prices, whose table is too long to show.
        wanted = ("read", "source", "label", "section", "kind", "choices", "guidance")
        parts = [_plain(value.get(key)) for key in wanted]
        return "; ".join(filter(None, [*parts, "hidden" if value.get("hidden") else ""]))
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)
