"""One result as a paper gave it. The form, a sheet and `correct` all become one of these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from analysis._synthesis.design import Design
from analysis._synthesis.effect_units import is_harm
from analysis._synthesis.figure import Reported, Source

DOMINANT, DOMINATED = "Dominant", "Dominated"
T = TypeVar("T")
_ABSENT, _PARALLEL = Reported(), Design()


class Pair(NamedTuple, Generic[T]):
    """Something of the cost, and the same of the effect."""

    cost: T
    effect: T


class BothWays(NamedTuple, Generic[T]):
    """Something as the paper published it, and the same once corrected for clustering."""

    published: T
    corrected: T


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One comparison in one paper, for one outcome, perspective and horizon."""

    study: str
    paper: str = ""
    trial: str = ""
    is_main: bool = True
    group: str = ""
    unit: str = ""
    stated_lower_is_better: bool | None = None
    country: str = ""
    currency: str = ""
    price_year: int | None = None
    is_price_year_assumed: bool = False
    factor: float | None = None
    """A conversion typed by the reviewer, which outranks the table."""
    cost: Reported = _ABSENT
    is_cost_fixed: bool = False
    """Whether the cost is the programme's own, and so has no sampling error."""
    effect: Reported = _ABSENT
    ratio: Reported = _ABSENT
    """An odds or risk ratio that could not be made a difference. Only its direction is used."""
    correlation: float | None = None
    design: Design = _PARALLEL
    clusters: float | None = None
    patients: float | None = None
    """Of the two arms that are compared."""
    size_variation: float | None = None
    icc_cost: float | None = None
    icc_effect: float | None = None
    allowed_for_cost: bool | None = None
    """Whether its analysis allowed for clustering. None if that is not known."""
    allowed_for_effect: bool | None = None
    df: float | None = None
    """Of a reanalysis that stands in for the published result."""
    threshold: float | None = None
    net_benefit: Reported = _ABSENT
    """The paper's own, at its threshold."""
    probability: float | None = None
    """The paper's own probability of being cost-effective at its threshold, from 0 to 1."""
    icer: float | None = None
    dominance: str = ""
    categories: Mapping[str, str] = field(default_factory=dict)
    unsettled: str = ""
    """Why it cannot be used yet."""
    notes: tuple[str, ...] = ()
    reanalysed: "Finding | None" = None
    """It stands in for the corrected result."""

    @cached_property
    def is_direction_assumed(self) -> bool:
        return self.stated_lower_is_better is None and is_harm(self.unit)

    @property
    def lower_is_better(self) -> bool:
        return bool(self.stated_lower_is_better) or self.is_direction_assumed

    @property
    def gain(self) -> float | None:
        """The incremental effect, turned so that more is better."""
        effect = self.effect.estimate
        return -effect if effect and self.lower_is_better else effect

    @property
    def has_money(self) -> bool:
        return any(x is not None for x in (self.cost.estimate, self.icer, self.net_benefit.given))

    @property
    def has_result(self) -> bool:
        """Whether anything of its result has been extracted."""
        has_effect = self.effect.estimate is not None or self.ratio.given is not None
        is_stated = self.dominance in (DOMINANT, DOMINATED) or self.probability is not None
        return self.has_money or has_effect or is_stated or bool(self.unsettled)

    @property
    def is_clustered(self) -> bool:
        return self.design.kind != "individual"

    @cached_property
    def allowed(self) -> Pair[bool | None]:
        """Whether each analysis allowed for clustering. A fixed cost had none to allow for."""
        return Pair(self.is_cost_fixed or self.allowed_for_cost, self.allowed_for_effect)

    @cached_property
    def ignored(self) -> Pair[bool]:
        """Whether each endpoint needs correcting."""
        return Pair(*(self.is_clustered and allowed is False for allowed in self.allowed))

    @cached_property
    def published_df(self) -> Pair[float | None]:
        """An analysis that allowed for clustering has t on the clusters less two."""
        if self.df:
            return Pair(self.df, self.df)
        df = (
            self.clusters - 2 if self.is_clustered and self.clusters and self.clusters > 2 else None
        )
        is_sampled = self.allowed_for_cost and not self.is_cost_fixed
        return Pair(df if is_sampled else None, df if self.allowed_for_effect else None)

    @cached_property
    def sources(self) -> Pair[Source]:
        """The source of each standard error."""
        cost, effect = self.published_df
        return Pair(self.cost.error(cost)[1], self.effect.error(effect)[1])

    @cached_property
    def unclustered(self) -> Pair[bool]:
        """Whether the paper allowed for clustering, but our error from its arms does not."""
        answers = zip((self.allowed_for_cost, self.allowed_for_effect), self.sources, strict=True)
        return Pair(*(bool(a) and self.is_clustered and s == "arms' SDs" for a, s in answers))

    @property
    def unscored(self) -> list[str]:
        """The endpoints of which it is not known whether they need correcting."""
        if self.reanalysed or not self.is_clustered:
            return []
        answers = zip(("costs", "effects"), self.allowed, strict=True)
        return [name for name, allowed in answers if allowed is None]
