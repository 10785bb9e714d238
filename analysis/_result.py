"""What `analyse` returns: the public face of an outcome."""

import math
import textwrap

from analysis._door import Outcome, Quantity
from analysis._json import Json


class Result:
    """An analysis's figures. It prints as their table."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    def to_dict(self) -> Json:
        """The figures, as `appraise analyse --json` prints them."""
        return self._outcome.to_dict()

    def at(self, wtp: float) -> "Result":
        """The same fit at another willingness to pay."""
        return Result(self._outcome.at(wtp))

    def __repr__(self) -> str:
        outcome, figures = self._outcome, self._outcome.figures
        control, treatment = (arm.label for arm in outcome.arms)
        rows = [("", "Estimate", "SE", "95% interval")]
        for arm, (cost, effect) in zip(outcome.arms, outcome.means, strict=False):
            rows += [
                _row(f"Mean cost, {arm.label}", cost),
                _row(f"Mean effect, {arm.label}", effect),
            ]
        rows += [
            _row("Incremental cost", figures.cost),
            _row("Incremental effect", figures.effect),
            _row("Incremental net benefit", figures.inb),
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [
            f"Arm {treatment} minus arm {control}, by {outcome.spec.method}: "
            f"{outcome.patients:,} patients, at a threshold of {outcome.spec.wtp:,.10g}"
        ]
        for name, *cells in rows:
            lines.append("   ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))
        if figures.probability_cost_effective is not None:
            lines.append(f"Probability cost-effective: {figures.probability_cost_effective:.3f}")
        lines += [textwrap.fill(f"Note: {warning}", 100) for warning in outcome.warnings]
        return "\n".join(lines)


def _row(name: str, quantity: Quantity) -> tuple[str, str, str, str]:
    """A printed row, rounded to three significant figures of the standard error."""
    places = max(2 - math.floor(math.log10(quantity.se or abs(quantity.estimate) or 1)), 0)
    error = "" if quantity.se is None else f"{quantity.se:,.{places}f}"
    limits = " to ".join(f"{limit:,.{places}f}" for limit in quantity.ci or ())
    return name, f"{quantity.estimate:,.{places}f}", error, limits
