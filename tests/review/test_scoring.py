import pytest

from appraise._checklists import built_in
from appraise._errors import InputError
from appraise._review.appraisal.answering import set_answer, settle
from appraise._review.appraisal.disputes import disputes
from appraise._review.appraisal.scoring import ALL_SOURCES, is_blind, scoring
from appraise._review.extraction.values import typed_number
from appraise._review.records.papers import add_paper
from appraise._review.setup import own_checklist, set_up
from appraise._review.sharing.visibility import visible_history
from appraise._review.summary import summary
from tests.review.support import form, score, work_as


@pytest.fixture
def paper(review):
    return add_paper(review, {"title": "A fictional paper", "year": "2010"})


@pytest.mark.parametrize(
    ("yes", "points", "kind"),
    [
        ("", 0, "D"),
        ("1a 2a 5b", 1.5, "D"),
        ("2a 2b", 1, "B"),
        ("3", 1, "C"),
        ("2a 2b 3", 2, "C"),
        ("4", 3, "A"),
        ("1a 1b 4 5a 5b", 5, "A"),
    ],
)
def test_points_and_type(review, paper, yes, points, kind):
    score(review, paper, yes)
    found = summary(review)["crt"]
    assert (found["score"]["mean"], found["types"][kind]) == (points, 1)


def test_item_4_implies_2_and_3_until_it_is_taken_back(review, paper):
    sheet = form(review, paper)
    set_answer(review, sheet, "3", "no")
    set_answer(review, sheet, "4", "yes")
    assert scoring(review, sheet).final == dict.fromkeys(["2a", "2b", "3", "4"], "yes")
    with pytest.raises(InputError, match="follows from the yes to item 4"):
        set_answer(review, sheet, "2a", "no")
    set_answer(review, sheet, "4", None)
    assert scoring(review, sheet).final == {"3": "no"}


def test_not_applicable_leaves_the_denominator():
    answers = {str(n): "yes" for n in range(1, 9)} | {"9": "unclear", "10": "not-applicable"}
    assert built_in()["drummond"].score(answers) == (8, 9)


def test_an_unfinished_paper_is_never_a_zero(review, paper):
    score(review, paper, "3")
    set_answer(review, form(review, add_paper(review, {"title": "Another"})), "1a", "no")
    found = summary(review)["crt"]
    assert (found["finished"], found["unfinished"], found["score"]["mean"]) == (1, 1, 1)


def test_all_sources_starts_as_a_copy(review, paper):
    score(review, paper, "3")
    set_answer(review, form(review, paper, basis=ALL_SOURCES), "1a", "yes")
    found = summary(review)["crt"]
    assert (found["score"]["mean"], found["all_sources"]["score"]["mean"]) == (1, 1.5)


def test_blinding_consensus_and_reopening(review, paper):
    score(review, paper, "3")
    second, sheet = work_as(review, "Reviewer B"), form(review, paper)
    assert is_blind(review, paper)
    assert not any("Answered" in entry["what"] for entry in visible_history(review, paper))
    score(review, paper)
    assert [(d.item, d.settled) for d in disputes(review)] == [("3", False)]
    assert summary(review)["crt"]["unfinished"] == 1

    third = work_as(review, "Reviewer C")

    settle(review, sheet, "3", "yes", "Pairs were resampled")
    assert summary(review)["crt"]["types"]["C"] == 1
    assert scoring(review, sheet).by_reviewer[second]["3"] == "no"
    assert scoring(review, sheet).settled["3"].reviewer == third

    review.me = second
    set_answer(review, sheet, "3", None)
    assert scoring(review, sheet).standings["3"].reopened


OWN = 'name = "own"\nversion = "1"\ntitle = "Ours"\n[[items]]\nid = "1"\nquestion = "Is it good?"\n'


def test_answers_stay_with_their_version(review, paper, tmp_path):
    def use(text):
        (path := tmp_path / "own.toml").write_text(text)
        set_up(review, [review.checklist("crt"), own_checklist(review, path)])

    use(OWN)
    set_answer(review, form(review, paper, "own"), "1", "yes")
    with pytest.raises(InputError, match="new version"):
        use(OWN.replace("good", "bad"))
    use(OWN.replace('version = "1"', 'version = "2"').replace("good", "bad"))
    assert summary(review)["own"]["finished"] == 0
    use(OWN)
    assert summary(review)["own"]["finished"] == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OWN.replace("question", "qestion"), "item 1 has an unknown key “qestion”"),
        (OWN + 'points = "two"', "“points” of item 1 must be a number"),
        (OWN + 'implies = ["9"]', "implies “9”"),
        (OWN + OWN[OWN.index("[[") :], "two items have the id"),
        (OWN.replace('"own"', '"crt"'), "taken by Appraise"),
        ("name = ", "not a checklist file"),
    ],
)
def test_a_faulty_checklist_file(review, tmp_path, text, words):
    (path := tmp_path / "own.toml").write_text(text)
    with pytest.raises(InputError, match=words):
        own_checklist(review, path)


def test_the_shipped_checklists():
    sizes = {name: (len(c.required), c.scored) for name, c in built_in().items()}
    assert sizes == {
        "bmj": (35, True),
        "rob2": (7, False),
        "nice": (2, False),
        "crt": (8, True),
        "drummond": (10, True),
        "chec": (19, True),
        "cheers": (28, False),
    }


@pytest.mark.parametrize(
    ("text", "value"), [("0,05", 0.05), ("£1,234.5", 1234.5), ("−3", -3), ("1,234,567", 1234567)]
)
def test_numbers_as_they_are_typed(text, value):
    assert typed_number(text, "It") == value


def test_a_typed_number_that_reads_two_ways():
    with pytest.raises(InputError, match="two ways"):
        typed_number("1,234", "It")
