import json

import pandas as pd
import pytest

from appraise._checklists import read_checklist
from appraise._errors import InputError
from appraise._review.appraisal.score_import import import_scores
from appraise._review.appraisal.score_sheet import read_sheet
from appraise._review.appraisal.scoring import scoring
from appraise._review.summary import summary as figures_of
from tests.review.support import assert_holds, form
from tests.review.team import bring_in, reference
from tests.support import DATA

SCORES = pd.read_csv(DATA / "review" / "scores.csv", dtype=str)
EXPECTED = json.loads((DATA / "review" / "expected.json").read_text())
ITEMS = [name for name in SCORES if "." in name]


@pytest.fixture
def imported(cli, tmp_path):
    def new_review(content, name="review"):
        (sheet := tmp_path / f"{name}.csv").write_bytes(content)
        cli("new", path := tmp_path / f"{name}.appraise")
        cli("import-scores", path, sheet)
        return path

    return new_review


def summary(cli, path):
    return json.loads(cli("summary", path, "--json").out)


def as_csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


FORMS = {
    "clean": as_csv(SCORES),
    "Y and N": as_csv(SCORES.replace({"yes": "Y", "no": " n", "unclear": "?"}), sep=";"),
    "1 and 0": as_csv(SCORES.replace({"yes": "1", "no": "0"}), sep="\t"),
    "a title and loose names": b"Our scores\n\n"
    + as_csv(SCORES.rename(columns=lambda n: n.upper().replace(".", " Q"))),
    "any order": as_csv(SCORES.iloc[::-1, ::-1]),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_stored_scores_give_the_stored_summary(form, imported, cli):
    assert_holds(summary(cli, imported(FORMS[form])), EXPECTED)


@pytest.mark.parametrize("consensus_with", ["Reviewer 1", "Reviewer 2"])
def test_split_by_reviewer_and_merged(consensus_with, imported, cli):
    owner = SCORES.reviewer.replace("consensus", consensus_with)
    first, second = (imported(as_csv(rows), name) for name, rows in SCORES.groupby(owner))
    cli("merge", first, second)
    assert_holds(summary(cli, first), EXPECTED)
    before = first.read_bytes()
    assert "nothing new" in cli("merge", first, second).out
    assert first.read_bytes() == before


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_exported_scores_come_back_identical(suffix, example, cli, tmp_path):
    cli("export", example, "-o", sheet := tmp_path / f"scores{suffix}")
    cli("new", again := tmp_path / "again.appraise")
    cli("import-scores", again, sheet)
    for path, name in ((example, "first.csv"), (again, "second.csv")):
        cli("export", path, "-o", tmp_path / name)
    assert (tmp_path / "first.csv").read_bytes() == (tmp_path / "second.csv").read_bytes()
    assert b"all-sources" in (tmp_path / "first.csv").read_bytes()


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"crt.4": "yes", "crt.3": "no"}, "Row 5: crt.4 is yes, which implies"),
        ({"crt.1a": "maybe"}, "Row 5: crt.1a must be yes or no"),
        ({"year": "soon"}, "Row 5: “soon” is not a year"),
    ],
)
def test_a_faulty_row_is_named_and_nothing_changes(cells, words, cli, tmp_path):
    faulty = SCORES.copy()
    faulty.loc[3, list(cells)] = list(cells.values())
    (sheet := tmp_path / "scores.csv").write_bytes(as_csv(faulty))
    cli("new", path := tmp_path / "review.appraise")
    before = path.read_bytes()
    assert words in cli("import-scores", path, sheet, code=2).err
    assert path.read_bytes() == before


def sheet(review, *lines, **choices):
    (path := review.path.with_name("sheet.csv")).write_text("\n".join(lines), "utf-8")
    return " ".join(import_scores(review, read_sheet(path), **choices))


def test_a_final_row_a_mean_and_a_footnote(review):
    said = sheet(
        review,
        "title,year,reviewer,crt.1a",
        *(
            f"One,2001,{name},{answer}"
            for name, answer in (("Ann", "y"), ("Bo", "n"), ("FINAL", "n"))
        ),
        "Mean score,,,0.5",
        "% yes,,,50",
        "* Scored from the abstract,,,",
    )
    assert ("“FINAL” were read as the consensus" in said, len(review.papers())) == (True, 1)
    assert scoring(review, form(review, review.papers()[0].id)).final == {"1a": "no"}
    assert figures_of(review)["crt"]["agreement"]["n"] == 1


@pytest.mark.parametrize(
    "name",
    ["Asthma et al. (2001)", "Asthma 2001a", "A fictionnal trial of asthma reviews by nurses"],
)
def test_a_row_finds_its_paper(name, review):
    bring_in(review, "PubMed", map(reference, range(3)))
    assert "was taken for “Asthma 2001" in sheet(
        review, "study,crt.1a", f"{name},yes", reviewer="A"
    )
    assert len(review.papers()) == 3


@pytest.mark.parametrize("name", ["Asthma 2002", "A fictional trial of asthma reviews by carers"])
def test_a_row_that_resembles_a_paper_is_asked_about(name, review):
    bring_in(review, "PubMed", map(reference, range(3)))
    with pytest.raises(InputError, match=r"Row 2: .* may be “Asthma 2001"):
        sheet(review, "study,crt.1a", f"{name},yes", reviewer="A")
    sheet(review, "study,crt.1a", f"{name},yes", reviewer="A", add_unmatched=True)
    assert len(review.papers()) == 4


@pytest.mark.parametrize("answer", ["no*", "(yes)", "1?", "y/n"])
def test_a_qualified_answer_is_no_answer(answer, review):
    with pytest.raises(InputError, match="must be yes or no"):
        sheet(review, "title,crt.1a", f"One,{answer}", reviewer="A")


def test_a_sub_question_is_not_an_item(review):
    said = sheet(review, "title,CHEC 1-2,CHEC Q12", "One,no,yes", reviewer="A")
    assert "left out: “CHEC 1-2”" in said


@pytest.mark.parametrize("name", ["checklist-na-a.toml", "checklist-curly-a.toml"])
def test_a_checklist_from_a_word_processor(name):
    checklist = read_checklist(DATA / "inputs" / name)
    score = checklist.score({"1": "yes", "2": checklist.items[0].options[-1]})
    assert tuple(score) == (1, 1 if "-na-" in name else 2)
