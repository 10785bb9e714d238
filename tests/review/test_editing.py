from dataclasses import replace

import pytest
from pytest import approx

from appraise._checklists import built_in
from appraise._errors import InputError
from appraise._presentation.review.summary import summary_blocks
from appraise._reports.plain import as_text
from appraise._review.appraisal.answering import set_answer, settle
from appraise._review.appraisal.editing import edited, save_checklist
from appraise._review.appraisal.scoring import scoring
from appraise._review.records.papers import add_paper
from appraise._review.setup import set_up
from appraise._review.sharing.conflicts import open_conflicts
from appraise._review.sharing.merging import merge
from appraise._review.summary import summary
from tests.review.support import form
from tests.review.team import copy_for


def edit(review, name, changed=(), **first_item):
    old = review.checklist(name)
    new = replace(old, items=(replace(old.items[0], **first_item), *old.items[1:]))
    return save_checklist(review, edited(review, old, new, changed))


def answer(review, paper, name, values):
    sheet = form(review, paper, name)
    for item, value in zip(sheet.checklist.required, values, strict=True):
        set_answer(review, sheet, item.id, value)


def test_a_new_meaning_sets_aside_answers_from_every_copy(review):
    paper = add_paper(review, {"title": "Paper"})
    answer(review, paper, "drummond", ["yes"] * 10)
    with copy_for(review, "Reviewer B") as theirs:
        answer(theirs, paper, "drummond", ["no"] + ["yes"] * 9)
        edit(review, "drummond", question="Mended?")
        merge(review, theirs.path)
        settle(review, form(review, paper, "drummond"), "1", "yes", "Talked over")
        assert summary(review)["drummond"]["score"]["mean"] == 10
        assert edit(review, "drummond", ["1"])[1] == "“1. Question” needs another look in 1 paper."
        set_answer(theirs, form(theirs, paper, "drummond"), "1", "unclear")
        merge(review, theirs.path)
    state = scoring(review, form(review, paper, "drummond"))
    assert (sorted(answers["1"] for answers in state.outdated.values()), len(state.final)) == (
        ["unclear", "yes"],
        9,
    )
    set_answer(review, form(review, paper, "drummond"), "1", "yes")
    assert (summary(review)["drummond"]["finished"], summary(review)["drummond"]["revision"]) == (
        1,
        2,
    )


def test_two_separate_edits_are_both_shown(review):
    with copy_for(review, "Reviewer B") as theirs:
        edit(review, "crt", question="Ours?")
        edit(theirs, "crt", question="Theirs?")
        merge(review, theirs.path)
    assert len(open_conflicts(review)) == 1
    with pytest.raises(InputError, match="only its wording can change"):
        edit(review, "crt", options=("no", "yes"))


def test_scores_with_exemptions_are_summed_up_as_shares(review):
    for number, points in enumerate((4, 8, 8, 4)):
        values = ["yes"] * points + ["no"] * (9 - points) + ["not-applicable"]
        answer(
            review, add_paper(review, {"title": f"Paper {'abcd'[number] * 9}"}), "drummond", values
        )
    found = summary(review)["drummond"]
    assert (found["score"]["mean"], found["share"]["mean"]) == approx((6, 2 / 3))
    assert "Drummond: 67% (mean share" in as_text(summary_blocks(review, review.papers()))


def test_the_bmj_list_says_what_is_unchecked_and_bias_is_never_summed(review, cli, tmp_path):
    set_up(review, [built_in()[name] for name in ("crt", "bmj", "rob2")])
    paper = add_paper(review, {"title": "Paper"})
    answer(review, paper, "bmj", ["yes"] * 30 + ["not-clear"] + ["not-appropriate"] * 4)
    bias = form(review, paper, "rob2")
    for item in bias.checklist.required[:-1]:
        set_answer(review, bias, item.id, "high-risk" if item.id == "5" else "low-risk")
    found = summary(review)
    assert (found["bmj"]["share"]["mean"], found["rob2"]["score"]) == (approx(30 / 31), None)
    assert found["rob2"]["items"]["overall"]["high-risk"] == 1
    for flags in (["--paper", 1], []):
        cli("report", review.path, *flags, "-o", path := tmp_path / "a.html")
        assert "Items 28 to 35 were written from memory" in path.read_text("utf-8")
    assert "Risk of bias: each paper" in path.read_text("utf-8")
