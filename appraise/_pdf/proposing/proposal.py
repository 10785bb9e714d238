"""One value that is offered for a field, with where it is printed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from appraise._pdf.text import Boxes


@dataclass(frozen=True, kw_only=True)
class Proposal:
    value: float | str
    values: Mapping[str, str]
    """What accepting it fills, by field. The first is the field for which it is offered."""
    text: str
    """Its sentence, or its table's cell with the headings and the caption."""
    boxes: Boxes
    """Of that sentence or cell."""
    figure_boxes: Boxes = field(default_factory=dict)
    """Of the figure alone."""
    lower: float | None = None
    upper: float | None = None
    se: float | None = None
    where: str = ""
    """In a few words, to tell it from the others."""
    doubt: str = ""
    """Why its sign or its number must be checked against the page."""
    remark: str = ""
    sign: str = ""
    """Of the currency in which it is printed."""
    document: str = ""

    @property
    def page(self) -> int:
        return min(self.boxes)

    def to_dict(self) -> dict[str, object]:
        """The proposal as JSON.

        A financial year has its first year for a value, and is whole under `fills`.
        """
        years = re.fullmatch(r"(\d{4})/\d\d", str(self.value))
        return {
            "value": int(years[1]) if years else self.value,
            **{name: getattr(self, name) for name in ("lower", "upper", "se")},
            "page": self.page + 1,
            "text": self.text,
            "fills": dict(self.values),
            "doubt": self.doubt or None,
            "remark": self.remark or None,
        }


Proposals = dict[str, list[Proposal]]
"""By field, the likeliest first."""
