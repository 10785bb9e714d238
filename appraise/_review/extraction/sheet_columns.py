"""Which field or role each column of a team's extraction sheet has."""

from collections.abc import Mapping, Sequence

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.extraction.form import extraction_form
from appraise._text import name_key, series, simplified

ROLES = {
    "title": "Paper: title, or author and year",
    "year": "Year of publication",
    "doi": "DOI",
    "reviewer": "Reviewer",
    "result": "Name of the result",
    "group": "Pooling group",
    "per": "People whom its figures cover",
    "lower_is_better": "Lower is better (yes or no)",
}
_OTHER_NAMES = {
    "title": "study|paper|study id|author|authors|first author|author year|reference",
    "year": "publication year|year of publication",
    "reviewer": "extractor|extracted by|reviewer name",
    "result": "comparison|analysis",
}


def match_fields(
    review: Review, header: Sequence[str], chosen: Mapping[str, str] | None = None
) -> dict[str, str]:
    """A guess at each column's field or role. Exact names come before loose ones.

    `chosen` gives some fields' columns. An empty name leaves that field out.
    """
    form = extraction_form(review)
    exact = {simplified(w): f.name for f in form.values() for w in (f.exported_as, f.label)}
    exact |= {simplified(role): role for role in ROLES}
    loose = {word: name for name, words in _OTHER_NAMES.items() for word in words.split("|")}
    loose |= {heading: field.name for field in form.values() for heading in field.headings}
    labels = {name_key(field.label): field.name for field in form.values()}
    found, decided = _chosen_columns(exact | labels, header, chosen or {})
    for names, key in ((labels, name_key), (exact, simplified), (loose, simplified)):
        for column in (column for column in header if column not in found):
            if (name := names.get(key(column))) and name not in (*found.values(), *decided):
                found.setdefault(column, name)
    return found


def _chosen_columns(
    fields: Mapping[str, str], header: Sequence[str], chosen: Mapping[str, str]
) -> tuple[dict[str, str], list[str]]:
    """The field of each chosen column, and every field that was named."""
    found, named = dict[str, str](), []
    columns = {name_key(column): column for column in header}
    for field, column in chosen.items():
        if (name := fields.get(simplified(field)) or fields.get(name_key(field))) is None:
            raise InputError(f"The extraction form has no field “{field}”.", "column")
        if column and name_key(column) not in columns:
            quoted = series((f"“{other}”" for other in header), 12)
            raise InputError(f"The sheet has no column “{column}”. It has {quoted}.", "column")
        named.append(name)
        found |= {columns[name_key(column)]: name} if column else {}
    return found, named
