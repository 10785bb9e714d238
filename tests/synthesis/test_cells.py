"""A cell takes what papers print."""

import json

import pandas as pd
import pytest

from analysis import AnalysisError, synthesise
from analysis._door import is_no_study, read_cell
from tests.synthesis.support import IGNORED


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
        ("cost", "£430 lower (95% CI 244 to 616)", limits("cost", "-430", "-616", "-244", "95")),
        ("cost", "€2062 lower (−4698 to 359)", limits("cost", "-2062", "-4698", "359")),
        ("cost", "£430 lower with usual care (244 to 616)", limits("cost", "430", "244", "616")),
        ("cost", "a saving of £197", {"cost": "-197"}),
        (
            "cost",
            "1.2 million (0.8 to 1.6 million)",
            limits("cost", "1200000", "800000", "1600000"),
        ),
        ("cost", "£12k", {"cost": "12000"}),
        ("effect", "12 per thousand (3 to 21)", None),
        (
            "effect_mean_control",
            "52 (8.5%)",
            {"effect_mean_control": "8.5", "effect_scale": "Percentages"},
        ),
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


def one(**row):
    return synthesise(pd.DataFrame([{"study": "A"} | IGNORED | row]))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"effect": "0.3 fewer falls (0.1 to 0.5)"}, "with its sign"),
        ({"effect": "8.5%", "effect_se": 0.03}, "both with a % sign"),
        ({"effect": 4.9, "events_control": "52/615", "events_treatment": "80/600"}, "% sign"),
        ({"cost": "US$430 (SE 50)", "currency": "KES"}, "its currency is KES"),
        ({"icer": "£40000 per QALY lost"}, "is a saving"),
    ],
)
def test_what_could_be_read_two_ways_is_asked_about(row, words):
    with pytest.raises(AnalysisError, match=words):
        one(**row)


def test_a_share_is_not_divided_with_a_total_and_a_sign_names_the_currency():
    found = one(cost="€430000", effect="8.5%", per=1000, wtp="€20,000")
    published = found["results"][0]["published"]
    assert (published["cost"]["estimate"], published["effect"]["estimate"]) == (430, 0.085)
    assert found["currency"] == "EUR"


@pytest.mark.parametrize(
    ("name", "is_left_out"),
    [
        *(
            (name, True)
            for name in ("Overall (I-squared = 45%)", "Meta-analysis", "All", "Pooled (2010-2019)")
        ),
        *((name, False) for name in ("Combined care trial", "TOTAL trial", "Min 2019")),
    ],
)
def test_which_rows_are_no_studies(name, is_left_out):
    assert is_no_study(name, True) == is_left_out


def test_a_column_of_notes_does_not_tell_the_decimal_mark(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text('study,cost,effect,notes\nA,5,2.125,"refs 12,13"')
    (result,) = json.loads(cli("synthesise", path, "--json").out)["results"]
    assert result["published"]["effect"]["estimate"] == 2.125
