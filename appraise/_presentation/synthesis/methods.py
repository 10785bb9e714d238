"""A methods paragraph for the synthesis, written from what was run."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from analysis._door import (
    Entry,
    Finding,
    Pair,
    Pool,
    Synthesis,
    has_foreign_dollars,
    local_currency,
    money_of,
)
from appraise import __version__
from appraise._presentation.synthesis.common import units_in, whose_prices
from appraise._presentation.synthesis.conversions import uses_table
from appraise._presentation.synthesis.headline import verdicts_in_words
from appraise._text import plural, series


def _is_in_foreign_money(entry: Entry) -> bool:
    country, currency, _ = money_of(entry.finding)
    is_from_table = entry.factor is not None and entry.finding.factor is None
    return bool(
        is_from_table
        and entry.finding.has_money
        and country
        and currency != local_currency(country)
    )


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
    if found.assumed.dollars == "converted" and has_foreign_dollars(found.monies):
        text += "; US dollars from other countries were taken as converted at parity already"
    if assumed := sum(entry.finding.is_price_year_assumed for entry in found.entries):
        text += f"; the reviewers assumed the price year of {plural(assumed, 'result')}"
    if typed := sum(entry.finding.factor is not None for entry in found.entries):
        text += f"; the reviewers gave the conversion factor of {plural(typed, 'result')}"
    return f"{text}."


def _counted(entries: Sequence[Entry], **tests: Callable[[Finding], object]) -> dict[str, str]:
    """A count such as “3 results” for each test that any result meets."""
    counts = {name: sum(bool(test(e.finding)) for e in entries) for name, test in tests.items()}
    return {name: plural(count, "result") for name, count in counts.items() if count}


def _net_benefit(found: Synthesis) -> str:
    judged = [e for e in found.entries if e.net_benefits.published]
    chosen = found.assumed.thresholds
    usual = [e.finding.unit for e in judged if e.factor and e.wtp == chosen.get(e.finding.unit)]
    at = [units_in(found, unit).threshold(chosen[unit]) for unit in dict.fromkeys(usual)]
    if others := len(judged) - len(usual):
        at.append(f"the paper's own threshold for {plural(others, 'result')}")
    return f"Incremental net benefit was calculated at {series(at, 20)}." if at else ""


def _forms(found: Synthesis) -> str:
    worked = [entry for entry in found.entries if entry.published]
    sources = {source for entry in worked for source in entry.finding.sources}
    words = {"interval": "intervals", "p-value": "p-values", "arms' SDs": "each arm's SD and size"}
    parts = []
    if derived := [plain for source, plain in words.items() if source in sources]:
        with_t = any(any(entry.finding.published_df) for entry in worked)
        how = ", with t on the clusters less two where the analysis allowed for clustering"
        parts.append(
            f"Standard errors that were not reported came from {series(derived, last='or')}, "
            f"assuming Normality{how if with_t else ''}."
        )
    sentences = {
        "counts": "Counts of events gave the risk difference of {}.",
        "ratio": "An odds or risk ratio was made a risk difference at the control's risk for {}.",
        "totals": "Totals were divided by the number of people that they covered for {}.",
        "fixed": "The cost of {} was taken as fixed, with no sampling error.",
    }
    counts = _counted(
        worked,
        counts=lambda finding: finding.effect.origin == "counts",
        ratio=lambda finding: finding.effect.origin.endswith("ratio"),
        totals=lambda finding: max(finding.cost.people, finding.effect.people) > 1,
        fixed=lambda finding: finding.is_cost_fixed,
    )
    parts += [sentences[name].format(count) for name, count in counts.items()]
    if implied := sum(entry.is_approximate for entry in worked):
        parts.append(
            f"For {plural(implied, 'result')}, the net benefit's standard error was approximated "
            "from the published probability of being cost-effective."
        )
    return " ".join(parts)


def _design_effects(widened: Sequence[Entry]) -> list[str]:
    counts = _counted(
        widened,
        parallel=lambda finding: not finding.design.has_periods,
        periods=lambda finding: finding.design.has_periods,
    )
    formulas = {
        "parallel": "1 + ((cv² + 1)m − 1)ICC, where m is the mean size of a cluster and cv its "
        "coefficient of variation (Eldridge, Ashby and Kerry 2006)",
        "periods": "1 + (n(rS + 1 − r) − 1)ICC, where n is (cv² + 1) times the mean size of a "
        "cluster in one period, r is the correlation between its periods, and S is 0 in a "
        "crossover and (periods − 1)/2 in a stepped wedge",
    }
    parts = [
        f"For {count} whose analysis of costs or effects ignored clustering, the variance of that "
        f"endpoint was multiplied by the design effect {formulas[name]}."
        for name, count in counts.items()
    ]
    if not parts:
        return ["No result was corrected by a design effect."]
    return [
        *parts,
        "Corrected intervals used t on the clusters less two, and published limits were "
        "stretched about the estimate.",
    ]


def _correction(found: Synthesis) -> str:
    worked, assumed = [entry for entry in found.entries if entry.corrected], found.assumed
    reanalysed = sum(bool(entry.finding.reanalysed) for entry in worked)
    parts = _design_effects(
        [e for e in worked if e.corrected != e.published and not e.finding.reanalysed]
    )
    values = {
        "ICC": f"an ICC of {assumed.icc:g}",
        "cv": f"a cv of {assumed.size_variation:g}",
        "correlation": f"a correlation between cost and effect of {assumed.correlation:g}",
        "periods": "two periods in a crossover",
        "period correlation": "a correlation between periods of 0.8",
        "direction": "that fewer harms are better",
    }
    counts = {name: sum(name in entry.assumed for entry in worked) for name in values}
    counts["correlation"] = sum(
        "correlation" in e.assumed for e in worked if e.net_benefits.published
    )
    if each := [f"{values[name]} ({plural(n, 'result')})" for name, n in counts.items() if n]:
        parts.append(f"Where a paper gave none, we assumed {series(each, 6)}.")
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
    alone = [name for name in Pair._fields if any(getattr(g.alone, name) for g in found.groups)]
    if not (pools or alone):
        return "Results were not pooled."
    each = series((f"“{pool.name}” ({plural(len(pool.entries), 'trial')})" for pool in pools), 20)
    sentences = {
        f"Net benefit was pooled for {each}, with one result of each trial.": pools,
        f"Incremental {series(alone)} {'were each' if alone[1:] else 'was'} pooled alone, from "
        "every trial that gave its error.": alone,
        "Pooling was by a random-effects model fitted by restricted maximum likelihood. Intervals "
        "are Hartung and Knapp's, with the scale factor floored at 1.": True,
        "Costs and effects were also pooled in a bivariate random-effects model.": any(
            p.joint for p in pools
        ),
        "Assumed values were varied.": any(map(has_assumptions, pools)),
        "Each trial was left out in turn.": any(len(pool.entries) > 2 for pool in pools),
        "A funnel plot was drawn to look for missing results.": any(
            len(pool.entries) > 2 for pool in pools
        ),
        "Funnel asymmetry was tested by Egger's regression.": any(p.egger.corrected for p in pools),
    }
    return " ".join(sentence for sentence, is_true in sentences.items() if is_true)


class Steps(NamedTuple):
    preparation: str
    correction: str
    pooling: str
    software: str


def methods_by_step(found: Synthesis, source: str) -> Steps:
    survival = (
        "A conclusion was taken to survive if the 95% interval for net benefit excluded zero both "
        "as published and as corrected."
    )
    return Steps(
        " ".join(filter(None, [_prices(found, source), _net_benefit(found), _forms(found)])),
        f"{_correction(found)} {survival}",
        _pooling(found),
        f"The synthesis was run in Appraise {__version__}.",
    )


def methods_paragraph(found: Synthesis, source: str) -> str:
    steps = methods_by_step(found, source)
    verdicts = f"Of {plural(len(found.main), 'trial')}, {verdicts_in_words(found)}."
    return " ".join([steps.preparation, steps.correction, verdicts, steps.pooling, steps.software])


def has_assumptions(pool: Pool) -> bool:
    """Whether any pooled trial has an assumed ICC or correlation, which is then varied."""
    corrected = (entry for entry in pool.entries if not entry.finding.reanalysed)
    return any({"ICC", "correlation"} & set(entry.assumed) for entry in corrected)
