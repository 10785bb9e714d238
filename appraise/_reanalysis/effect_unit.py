"""What a reanalysis measured its effect in."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analysis._door import Specification


def effect_unit(spec: "Specification") -> str:
    """What one unit of effect is called, or empty if that is not known."""
    in_qalys = (
        spec.utilities
        or (spec.eq5d and not spec.effect)
        or "qaly" in (spec.effect or "".join(spec.effect_parts[:1])).lower()
    )
    return spec.effect_name or ("QALY" if in_qalys else "")
