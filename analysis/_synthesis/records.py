"""A synthesis as JSON. Every effect in it is turned so that more is better."""

import math
from collections import Counter
from collections.abc import Sequence

from analysis._json import Json, to_json
from analysis._synthesis.correction import Entry, Verdict
from analysis._synthesis.groups import Group
from analysis._synthesis.pools import Pool

_COSTS = {1: "more", 0: "same", -1: "less", None: None}
_EFFECTS = {1: "better", 0: "same", -1: "worse", None: None}
_WAYS = ("published", "corrected")


def survival_record(verdicts: Counter[Verdict]) -> Json:
    excluded_zero = verdicts["survives"] + verdicts["lost"]
    return {
        "judged": excluded_zero + verdicts["was-unclear"],
        "excluded_zero": excluded_zero,
        "still_do": verdicts["survives"],
        "not_tested": verdicts["not-tested"],
    }


def _way(entry: Entry, is_corrected: bool) -> Json | None:
    if (way := entry.corrected if is_corrected else entry.published) is None:
        return None
    cell = entry.cell(is_corrected)
    return {
        "inb": to_json(entry.net_benefits[is_corrected]),
        "probability_cost_effective": None if entry.wtp is None else way.probability(entry.wtp),
        "cost": to_json(way.cost),
        "effect": to_json(way.effect),
        "cell": {"cost": _COSTS[cell.cost], "effect": _EFFECTS[cell.effect]},
    }


def entry_record(entry: Entry) -> Json:
    return {
        "study": entry.finding.study,
        "factor": entry.factor,
        "wtp": entry.wtp,
        "published": _way(entry, False),
        "corrected": _way(entry, True),
        "tipping_icc": entry.tipping_icc,
        "assumed": list(entry.assumed),
        "verdict": entry.verdict,
        "why_not_tested": entry.untested or None,
        "icer": entry.icer if entry.factor else None,
        "dominance": entry.dominance or None,
        "design_effect": entry.design_effect._asdict(),
    }


def _alone(group: Group, way: int) -> Json:
    found: Json = dict.fromkeys(group.alone._fields)
    for name, alone in group.alone._asdict().items():
        if alone:
            pooled = alone.pooled[way]
            spread = {"tau": pooled.tau, "i2": pooled.i2, "trials": len(alone.entries)}
            found[name] = to_json(pooled.inb) | spread
    return found


def _pooled(group: Group, pool: Pool, way: int) -> Json:
    studies = []
    for entry, study, inb in zip(
        pool.entries, pool.studies[way], pool.net_benefits[way], strict=True
    ):
        record: Json = {"study": entry.finding.study}
        for name, figure in (("cost", study.cost), ("effect", study.effect), ("inb", inb)):
            record |= {name: figure and figure.estimate, f"{name}_se": figure and figure.se}
        studies.append(record | ({"cost_se": 0.0} if study.is_cost_fixed else {}))
    joint = None
    if pool.joint:
        mean, covariance = pool.joint[way]
        joint = {
            name: {"estimate": float(mean[n]), "se": math.sqrt(covariance[n, n])}
            for n, name in enumerate(("cost", "effect"))
        }
    further = {"joint": joint, "egger": to_json(pool.egger[way]), "alone": _alone(group, way)}
    return {"studies": studies, **to_json(pool.pooled[way]), **further}


def group_records(groups: Sequence[Group]) -> tuple[list[Json], list[Json], list[Json]]:
    """The groups that are pooled, those that are not, and the results that are left out."""
    pools, unpooled, left_out = [], [], []
    for group in groups:
        about = {"group": group.name, "unit": group.unit}
        if pool := group.pool:
            ways = {name: _pooled(group, pool, way) for way, name in enumerate(_WAYS)}
            pools.append(about | {"wtp": pool.wtp} | ways)
        else:
            ways = {name: {"alone": _alone(group, way)} for way, name in enumerate(_WAYS)}
            unpooled.append(about | {"reason": " ".join(group.notes)} | ways)
        left_out += [
            {"study": entry.finding.study, "group": group.name, "reason": why}
            for entry, why in group.left_out
        ]
    return pools, unpooled, left_out
