"""A cell takes what papers print."""

import pandas as pd
import pytest

from analysis import AnalysisError, synthesise
from analysis._door import read_cell


def limits(name, *numbers):
    ends = "", "_lower", "_upper", "_level"
    return {name + end: number for end, number in zip(ends, numbers, strict=False)}


@pytest.mark.parametrize(
    ("name", "text", "parts"),
    [
        ("cost", "430 (244 to 616)", limits("cost", "430", "244", "616")),
        ("cost", "£95 (95% CI −£1,410 to £1,599)", limits("cost", "95", "-1410", "1599", "95")),
        ("cost", "−2062 [−4698; 359]", limits("cost", "-2062", "-4698", "359")),
        ("cost", "€ -196 (90%CI: -308 – -96)", limits("cost", "-196", "-308", "-96", "90")),
        ("cost", "3,482 (2,706-4,258)", limits("cost", "3482", "2706", "4258")),
        ("cost", "1 250 (SE 95)", {"cost": "1250", "cost_se": "95"}),
        ("cost", "202.93, p = 0.0759", {"cost": "202.93", "cost_p": "0.0759"}),
        ("cost", "60 (NS)", {"cost": "60", "cost_p": ">0.05"}),
        ("effect", "0·009 (0·000, 0·018)", limits("effect", "0.009", "0", "0.018")),
        ("effect", "8.5%", {"effect": "8.5", "effect_scale": "Percentages"}),
        ("cost_mean_control", "9480 ± 16", {"cost_mean_control": "9480", "cost_sd_control": "16"}),
        ("events_control", "52/615", {"events_control": "52", "n_control": "615"}),
        ("events_control", "52 of 1,615 (3.2%)", {"events_control": "52", "n_control": "1615"}),
        ("icer", "Dominant", {"dominance": "Dominant"}),
        ("icer", "usual care dominates", {"dominance": "Dominated"}),
        ("icer", "€48,000/QALY", {"icer": "48000"}),
        ("cost", "about 400", None),
        ("cost", "430 and 560", None),
    ],
)
def test_a_printed_figure(name, text, parts):
    assert read_cell(name, text) == parts


def test_decimal_commas():
    assert read_cell("cost", "1.250,5 (980,0; 1.500,0)") == limits("cost", "1250.5", "980", "1500")


@pytest.mark.parametrize("text", ["430 (95)", "430 ± 95", "430 (SD 95)"])
def test_a_number_that_may_not_be_the_standard_error_is_asked_about(text):
    with pytest.raises(AnalysisError):
        read_cell("cost", text)


def test_totals_footnotes_and_unnamed_rows_are_not_trials():
    names = [
        "Quillon 2014",
        None,
        "Total care 2019",
        "Pooled (random effects)",
        "Total",
        "* Imputed.",
    ]
    frame = pd.DataFrame(
        {"study": names, "cost": ["430 (244 to 616)", 5, 6, 7, 8, None], "Extra": None}
    )
    found = synthesise(frame.assign(Extra=[1, 1, 1, 1, 1, None]))
    assert [result["study"] for result in found["results"]] == [
        *("Quillon 2014", "Quillon 2014 (result 2)", "Total care 2019")
    ]
    assert found["survival"]["not_tested"] == 2
    assert found["results"][0]["published"]["cost"]["ci"] == [244, 616]
    assert all(word in str(found["warnings"]) for word in ("“Total”", "“* Imputed.”", "“Extra”"))
