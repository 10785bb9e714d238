import pytest
from hypothesis import given
from hypothesis import strategies as st

from appraise._review.resolver import Settlement, State, is_blind, resolve


def answers(text):
    """“A1 B23” is A's answer 1, and B's answers 2 and 3 from two copies."""
    return {word[0]: list(word[1:]) for word in text.split()}


@pytest.mark.parametrize(
    ("now", "needed", "state", "value"),
    [
        ("", 1, State.ABSENT, None),
        ("A1", 1, State.AGREED, "1"),
        ("A1", 2, State.WAITING, None),
        ("A1 B1", 2, State.AGREED, "1"),
        ("A1 B2", 1, State.DISPUTED, None),
        ("A12", 1, State.DISPUTED, None),
        ("A12 B1", 2, State.DISPUTED, None),
    ],
)
def test_answers_alone(now, needed, state, value):
    found = resolve(answers(now), needed=needed)
    assert (found.state, found.value) == (state, value)


@pytest.mark.parametrize(
    ("seen", "now", "state", "value"),
    [
        ("A1 B2", "A1 B2", State.SETTLED, "3"),
        ("A1 B2", "A1 B2 C3", State.SETTLED, "3"),
        ("A1 B2", "A3 B2", State.SETTLED, "3"),
        ("A1 B2", "A1 B2 C1", State.DISPUTED, None),
        ("A1 B2", "A4 B2", State.DISPUTED, None),
        ("A1 B2", "A14 B2", State.DISPUTED, None),
        ("A1 B2", "A2 B2", State.AGREED, "2"),
        ("A1 B2", "B2", State.AGREED, "2"),
        ("A1 B2", "", State.ABSENT, None),
        ("A12", "A21", State.SETTLED, "3"),
        ("", "", State.SETTLED, "3"),
        ("", "A1", State.DISPUTED, None),
        ("", "A1 B1", State.AGREED, "1"),
    ],
)
def test_when_a_settlement_holds(seen, now, state, value):
    found = resolve(answers(now), [Settlement("3", answers(seen))])
    assert (found.state, found.value) == (state, value)
    assert bool(found.reopened) == (state is not State.SETTLED)


def test_two_settlements_that_differ_are_a_dispute():
    both = answers("A1 B2")
    assert resolve(both, [Settlement("1", both), Settlement("2", both)]).state is State.DISPUTED
    assert resolve(both, [Settlement("1", both), Settlement("1", both)]).value == "1"


ANSWERS = st.dictionaries(
    st.sampled_from("ABC"), st.lists(st.sampled_from("123"), min_size=1, max_size=2, unique=True)
)


@given(ANSWERS, st.lists(st.builds(Settlement, st.sampled_from("123"), ANSWERS), max_size=3))
def test_order_never_matters(now, settlements):
    backwards = {reviewer: values[::-1] for reviewer, values in reversed(now.items())}
    first, second = resolve(now, settlements), resolve(backwards, settlements[::-1])
    assert (first.state, first.value) == (second.state, second.value)


def test_a_settlement_as_empty_differs_from_one_with_a_value():
    def united(values):
        return "".join(sorted(set().union(*values)))

    rivals = [Settlement("", {}), Settlement("1", {})]
    assert resolve({}, rivals, combine=united, parts_of=set).state is State.DISPUTED


def test_what_one_of_two_gave_stands_unchecked():
    assert resolve(answers("A1")).is_unchecked("AB")
    assert not resolve(answers("A1")).is_unchecked("A")
    assert not resolve(answers("A1 B1")).is_unchecked("ABC")


@pytest.mark.parametrize(
    ("finished", "hidden"),
    [
        ({"A": False}, False),
        ({"B": True}, True),
        ({"A": True, "B": False}, True),
        ({"A": True, "B": True}, False),
        ({"B": True, "C": True}, False),
        ({"A": False, "B": True, "C": True}, True),
    ],
)
def test_blindness(finished, hidden):
    assert is_blind(finished, "A") == hidden
