"""A methods paragraph for the synthesis, written from what was run."""

from analysis._door import Entry, Synthesis, local_currency, money_of
from appraise import __version__
from appraise._presentation.synthesis.common import units_in, whose_prices
from appraise._presentation.synthesis.conversions import uses_table
from appraise._text import plural, series


def _is_in_foreign_money(entry: Entry) -> bool:
    country, currency, _ = money_of(entry.finding)
    is_from_table = entry.factor is not None and entry.finding.factor is None
    return bool(is_from_table and country and currency != local_currency(country))


def _prices(found: Synthesis, source: str) -> str:
    text = f"Costs are in {whose_prices(found)}"
    if uses_table(found):
        text += (
            ", after inflation by each country's GDP deflator and, between countries, conversion "
            f"at purchasing power parity (source: {source})"
        )
        if any(map(_is_in_foreign_money, found.entries)):
            text += (
                "; a cost published in another currency than its country's was first returned to "
                "that at its price year's exchange rate, or parity for international dollars"
            )
    if typed := sum(entry.finding.factor is not None for entry in found.entries):
        text += f"; the reviewers gave the conversion factor of {plural(typed, 'result')}"
    return f"{text}."


def _net_benefit(found: Synthesis) -> str:
    used = {entry.finding.unit for entry in found.entries if entry.published and entry.factor}
    chosen = found.assumed.thresholds
    at = [units_in(found, unit).threshold(wtp) for unit, wtp in chosen.items() if unit in used]
    judged = [entry for entry in found.entries if entry.wtp is not None]
    if own := sum(not (entry.factor and entry.finding.unit in chosen) for entry in judged):
        at.append(f"the paper's own threshold for {plural(own, 'result')}")
    forms = {
        form
        for entry in judged
        for form in (entry.finding.cost.error()[1], entry.finding.effect.error()[1])
    }
    words = {"interval": "intervals", "p-value": "p-values", "arms' SDs": "each arm's SD and size"}
    text = f"Incremental net benefit was calculated at {series(at)}." if at else ""
    if derived := [plain for form, plain in words.items() if form in forms]:
        text += (
            f" Standard errors that were not reported came from {series(derived, last='or')}"
            ", assuming Normality."
        )
    return text.strip()


def _correction(found: Synthesis) -> str:
    worked, assumed = [entry for entry in found.entries if entry.corrected], found.assumed
    reanalysed = sum(bool(entry.finding.reanalysed) for entry in worked)
    widened = sum(entry.corrected != entry.published for entry in worked) - reanalysed
    parts = [
        f"For {plural(widened, 'result')} whose analysis of costs or effects ignored clustering, "
        "the variance of that endpoint was multiplied by the design effect "
        "1 + ((cv² + 1)m − 1)ICC, where m is the mean size of a cluster and cv its coefficient "
        "of variation (Eldridge, Ashby and Kerry 2006), with intervals from t on the clusters "
        "less two."
        if widened
        else "No result was corrected by a design effect."
    ]
    values = {
        "ICC": f"an ICC of {assumed.icc:g}",
        "cv": f"a cv of {assumed.size_variation:g}",
        "correlation": f"a correlation between cost and effect of {assumed.correlation:g}",
    }
    counts = {name: sum(name in entry.assumed for entry in worked) for name in values}
    if each := [f"{values[name]} ({plural(n, 'result')})" for name, n in counts.items() if n]:
        parts.append(f"Where a paper gave none, we assumed {series(each)}.")
    if from_arms := sum(any(entry.finding.unclustered) for entry in worked):
        parts.append(
            f"For {plural(from_arms, 'result')} whose paper allowed for clustering, errors derived "
            "from the arms' SDs were given the design effect throughout."
        )
    if reanalysed:
        parts.append(
            f"For {plural(reanalysed, 'result')}, a reanalysis of the patients' data took the "
            "place of the correction."
        )
    return " ".join(parts)


def _pooling(found: Synthesis) -> str:
    pools = [group.pool for group in found.groups if group.pool]
    if not pools:
        return "Results were not pooled."
    each = (f"“{pool.name}” ({plural(len(pool.entries), 'trial')})" for pool in pools)
    left_out = (
        ", and each trial was left out in turn" if any(len(p.entries) > 2 for p in pools) else ""
    )
    return (
        f"Net benefit was pooled for {series(each)}, with one result of each trial, by a "
        "random-effects model fitted by restricted maximum likelihood. Intervals are Hartung and "
        "Knapp's, with the scale factor floored at 1. Costs and effects were also pooled in a "
        f"bivariate random-effects model. Assumed values were varied{left_out}."
    )


def methods_paragraph(found: Synthesis, source: str) -> str:
    parts = _prices(found, source), _net_benefit(found), _correction(found), _pooling(found)
    return " ".join([*filter(None, parts), f"The synthesis was run in Appraise {__version__}."])
