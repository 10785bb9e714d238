"""A box of the form holds a whole figure."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis._door import CELL_PARTS
from appraise._errors import InputError
from appraise._review.extraction.cells import cell_text, inner_names, parts_in, replacing
from appraise._review.extraction.form import BUILT_IN
from appraise._review.extraction.values import as_text


def test_the_form_and_a_sheet_agree_on_what_a_cell_holds():
    for name, parts in CELL_PARTS.items():
        assert set(inner_names(BUILT_IN[name])) - {"dominance"} == set(parts.values())


NUMBERS = st.decimals(-99999, 99999, places=3).map(lambda number: as_text(float(number)))


@given(
    st.fixed_dictionaries(
        {"cost": NUMBERS},
        optional={
            "cost_lower": NUMBERS,
            "cost_upper": NUMBERS,
            "cost_se": NUMBERS.map(lambda text: text.lstrip("-")),
            "cost_p": st.sampled_from(["0.03", "<0.001", ">0.05", "1e-05"]),
        },
    )
)
def test_what_a_box_shows_can_be_typed_again(values):
    assert parts_in(BUILT_IN["cost"], cell_text(BUILT_IN["cost"], values)) == values


@pytest.mark.parametrize(
    ("name", "typed", "shown"),
    [
        ("cost", "3,482", "3482"),
        ("effect", "8.5 % (2 to 15)", "8.5% (2 to 15)"),
        ("events_control", "52 of 615", "52/615"),
        ("icer", "dominates", "Dominant"),
        ("icer", "-65,045; dominant", "-65045; Dominant"),
        ("icer", "$6,443 per QALY (3,199–9,686)", "6443 (3199 to 9686)"),
        ("price_year", "2018-19", "2018/19"),
        ("price_year", "2013?", "2013 (assumed)"),
        ("probability", "<= 40%", "≤40"),
        ("icc_cost", "5%", "0.05"),
        ("cost", "nr", "Not reported"),
    ],
)
def test_a_box_takes_what_papers_print(name, typed, shown):
    assert cell_text(BUILT_IN[name], parts_in(BUILT_IN[name], typed)) == shown


def test_a_new_figure_leaves_nothing_of_the_old():
    changes = replacing(BUILT_IN["cost"], {"cost": "5"}, {"cost": "9", "cost_se": "2"})
    assert (changes["cost"], changes["cost_se"]) == ("5", "")


def test_a_percentage_never_rescales_the_other_effects():
    field = BUILT_IN["effect"]
    with pytest.raises(InputError, match="all with a % sign"):
        replacing(field, parts_in(field, "8.5%"), {"effect_mean_control": "0.2"})


def test_a_percent_sign_goes_with_the_figure_that_had_it():
    field, held = BUILT_IN["effect"], {"effect": "8.5", "effect_scale": "Percentages"}
    for typed in ("", "0.05"):
        assert replacing(field, parts_in(field, typed), held)["effect_scale"] == ""
    assert "effect_scale" not in replacing(
        field, {"effect": "8.5"}, {"effect_scale": "Percentages"}
    )
