"""Writing numbers with sensible precision, in the trial's own currency and effect."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import TYPE_CHECKING

from appraise._reanalysis.effect_unit import effect_unit
from appraise._text import shortened

if TYPE_CHECKING:
    from analysis._door import Quantity, Specification

NOT_AVAILABLE = "–"
DEPARTURES = {
    "at-random": "Missing at random",
    "jump-to-reference": "Jump to reference",
    "copy-increments": "Copy increments",
}


def number(
    value: float | None, scale: float | None = None, prefix: str = "", digits: int = 2
) -> str:
    """Rounded so that `scale` (an error, or else the value) keeps `digits` significant figures."""
    if value is None:
        return NOT_AVAILABLE
    size = abs(scale or value)
    places = min(max(digits + (not scale) - 1 - math.floor(math.log10(size)), 0), 12) if size else 0
    # Halves go up, as readers expect. Twelve digits drop the error of binary fractions first.
    exact = Decimal(f"{abs(value):.12g}") if abs(value) < 1e11 else Decimal(abs(value))
    with localcontext(rounding=ROUND_HALF_UP):
        text = f"{exact:,.{places}f}"
    return ("−" if value < 0 and text.strip("0.,") else "") + prefix + text


def fixed(value: float | None, places: int = 2) -> str:
    return number(value, 10.0**-places * 1.5, digits=1)


def per_cent(share: float | None, places: int = 0) -> str:
    return NOT_AVAILABLE if share is None else f"{fixed(100 * share, places)}%"


def chance(probability: float | None) -> str:
    if probability is None:
        return NOT_AVAILABLE
    if not 0.001 <= probability <= 0.999:
        return "below 0.1%" if probability < 0.5 else "above 99.9%"
    return per_cent(probability, 0 if 0.01 <= probability <= 0.99 else 1)


def p_value(p: float) -> str:
    if p < 0.001:
        return "<0.001"
    return fixed(p, 3 if p < 0.1 else 2)


def share(count: int, total: int) -> str:
    return f"{count:,} ({per_cent(count / total)})" if total else NOT_AVAILABLE


def between(limits: Sequence[float] | None, scale: float | None = None, prefix: str = "") -> str:
    """Two limits with “to” between them, rounded to suit `scale`, such as a standard error."""
    return (
        " to ".join(number(limit, scale, prefix) for limit in limits) if limits else NOT_AVAILABLE
    )


def plural_of(unit: str) -> str:
    """The plural of a unit of effect.

    Of its last word before “of”, “averted” or the like. A symbol such as mmHg stays as it is.
    """
    ending = r" (?:of|with|without|per|in|on|at|for|from|to|free|\w+ed|lost|found)\b"
    head = re.split(ending, unit, maxsplit=1)[0]
    word = head.rpartition(" ")[2]
    irregular = {"life": "lives", "child": "children", "woman": "women", "person": "people"}
    if word in irregular:
        head = head.removesuffix(word) + irregular[word]
    elif re.fullmatch(r"[A-Z]+LY|[A-Za-z][a-z-]{2,}", word) and not word.endswith("s"):
        head = re.sub(r"(?<=[^aeiou])y$", "ie", head) + (
            "es" if word.endswith(("ch", "sh")) else "s"
        )
    return head + unit[len(re.split(ending, unit, maxsplit=1)[0]) :]


def at_its_level(words: str, spec: "Specification") -> str:
    """A method's name, without “multilevel” if the trial has no clusters."""
    if spec.cluster:
        return words
    plain = re.sub(r"\b[Mm]ultilevel | with cluster effects", "", words)
    return plain[:1].upper() + plain[1:] if words[:1].isupper() else plain


def arm_name(label: str) -> str:
    return (
        f"arm {label}"
        if len(label) < 3 or re.fullmatch(r"[-\d.]+|true|false", label, re.I)
        else label
    )


@dataclass(frozen=True)
class Units:
    currency: str = ""
    effect: str = "unit of effect"
    lower_is_better: bool = False

    @classmethod
    def of(cls, spec: "Specification") -> "Units":
        return cls(spec.currency or "", effect_unit(spec) or cls.effect, spec.lower_is_better)

    @property
    def prefix(self) -> str:
        return self.currency + ("\xa0" if self.currency[-1:].isalpha() else "")

    @property
    def effects(self) -> str:
        return plural_of(self.effect)

    @property
    def effect_axis(self) -> str:
        if self.lower_is_better:
            return shortened(f"Reduction in {self.effects}", 44)
        return (
            "Incremental effect"
            if self.effect == Units.effect
            else shortened(f"Incremental {self.effects}", 44)
        )

    def labelled(self, text: str) -> str:
        return f"{text} ({shortened(self.currency, 8)})" if self.currency else text

    def money(self, value: float | None, scale: float | None = None) -> str:
        return number(value, scale, self.prefix)

    def threshold(self, wtp: float) -> str:
        """A paper's own, once converted, would have many digits."""
        amount = round(wtp) if wtp >= 10_000 else float(f"{wtp:.6g}")
        return f"{self.prefix}{amount:,.15g} per {self.effect}"

    def with_interval(self, figure: "Quantity", scale: float | None = None) -> str:
        scale = scale or figure.se
        interval = f" ({between(figure.ci, scale)})" if figure.ci else ""
        return number(figure.estimate, scale) + interval
