"""How each answer looks: one word, one symbol and one tone, the same on screen and on paper."""

from typing import NamedTuple


class Look(NamedTuple):
    label: str
    symbol: str
    tone: str


NOT_APPLICABLE = "not-applicable"
NOT_COUNTED = (NOT_APPLICABLE, "n-a", "na", "not-appropriate", "does-not-apply", "not-relevant")
"""However a checklist words it, such an answer leaves the denominator."""
DISPUTED = Look("Not settled", "≠", "open")
_UNANSWERED = Look("Not answered", "·", "open")
_LOOKS = {
    "yes": Look("Yes", "✓", "yes"),
    "no": Look("No", "✗", "no"),
    "unclear": Look("Unclear", "?", "unclear"),
    NOT_APPLICABLE: Look("Not applicable", "–", "neutral"),
    "not-clear": Look("Not clear", "?", "unclear"),
    "not-appropriate": Look("Not appropriate", "–", "neutral"),
    "low-risk": Look("Low risk", "+", "yes"),
    "some-concerns": Look("Some concerns", "!", "unclear"),
    "high-risk": Look("High risk", "✗", "no"),
    "minor-limitations": Look("Minor limitations", "+", "yes"),
    "potentially-serious": Look("Potentially serious", "!", "unclear"),
    "very-serious": Look("Very serious", "✗", "no"),
    "directly-applicable": Look("Directly applicable", "+", "yes"),
    "partially-applicable": Look("Partially applicable", "!", "unclear"),
    "inapplicable": Look("Not applicable", "✗", "no"),
    "reported": Look("Reported", "✓", "yes"),
    "not-reported": Look("Not reported", "✗", "no"),
}


def look_of(value: str | None) -> Look:
    if value is None:
        return _UNANSWERED
    if value in ("n-a", "na"):
        return _LOOKS[NOT_APPLICABLE]
    return _LOOKS.get(value) or Look(value.replace("-", " ").capitalize(), "•", "neutral")
