"""Each rule by which two copies' versions of a row are joined."""

from itertools import permutations

from db._door import Decision, Extracted, StoredRecord, joined, succeeding, versions_of


def version(value, marks, evidence=(), **bookkeeping):
    return Extracted(
        "p", "r", "1", "cost", value, "", list(evidence), versions=marks, **bookkeeping
    )


def standing(*rows):
    """The same in every order and grouping, as values with their marks."""
    found = []
    for first, *rest in permutations(rows):
        for row in rest:
            first = joined([first, row])
        found.append([(v.value, v.versions, v.gone) for v in versions_of(first)])
    assert all(one == found[0] for one in found)
    return [(value, marks) for value, marks, gone in found[0] if not gone]


def test_a_version_that_another_descends_from_is_dropped():
    old, new = version("1", "a", ["p. 2"]), version("1", "a b", ["p. 3"])
    assert joined([old, new]).evidence == joined([new, old]).evidence == ["p. 3"]
    assert standing(version("1", "a"), version("2", "a b")) == [("2", "a b")]


def test_versions_that_say_the_same_become_one_with_the_marks_of_both():
    assert standing(version("1", "a"), version("1", "b")) == [("1", "a b")]


def test_versions_that_become_one_keep_what_each_overrode():
    rows = version("1", "a", overrides="x"), version("1", "b", overrides="y")
    assert joined(rows).overrides == "x y"


def test_which_of_two_like_versions_is_kept_does_not_depend_on_order():
    rows = version("1", "a", ["p. 2"]), version("1", "b", ["p. 3"])
    assert joined(rows).evidence == joined(rows[::-1]).evidence


def test_a_version_that_others_have_superseded_together_is_dropped():
    rows = version("1", "a b"), version("2", "a c"), version("3", "b d")
    assert standing(*rows) == [("3", "b d"), ("2", "a c")]


def test_separate_edits_are_rivals_and_the_later_is_shown():
    assert standing(version("9", "a b"), version("1", "a c")) == [("1", "a c"), ("9", "a b")]


def test_a_mark_that_holds_a_time_is_later_than_one_of_the_first_format():
    assert joined([version("1", "ff"), version("2", "0001")]).value == "2"


def test_a_version_that_says_something_is_shown_before_a_later_one_that_does_not():
    for later in (version(None, "a c"), version("2", "a c", gone=True)):
        assert joined([version("1", "a b"), later]).value == "1"
    voted, stopped = (
        Decision("p", "abstract", "r", v, versions=m)
        for v, m in (("exclude", "a"), ("unread", "b"))
    )
    assert joined([voted, stopped]).value == "exclude"


def test_a_deletion_is_not_the_version_that_it_deleted():
    assert len(versions_of(joined([version("1", "a b", gone=True), version("1", "a c")]))) == 2


def test_an_edit_supersedes_every_rival_that_it_saw():
    first, second = version("1", "a"), version("2", "b")
    chosen = succeeding(version("3", ""), joined([first, second]))
    assert [value for value, _ in standing(chosen, first, second)] == ["3"]


def test_a_record_keeps_its_earliest_place_even_from_a_deleted_version():
    deleted = StoredRecord("p", "p", "2026-01", 1, "Title", versions="a b", gone=True)
    again = StoredRecord("p", "p", "2026-02", 7, "Title", versions="c")
    assert (joined([deleted, again]).added, joined([again, deleted]).position) == ("2026-01", 1)
