"""Deletions, names and PDFs across copies: nobody's work is lost, and nothing is fused."""

import shutil
from dataclasses import replace

import pytest

from appraise._errors import InputError
from appraise._review import Review, naming
from appraise._review.appraisal.answering import add_quote, set_answer
from appraise._review.appraisal.editing import blank_checklist, edited, save_checklist
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.extraction.disputes import differences, unpaired
from appraise._review.extraction.entries import set_finished, set_values
from appraise._review.extraction.form import (
    BUILT_IN,
    Field,
    extraction_form,
    field_naming,
    save_form,
)
from appraise._review.extraction.results import (
    add_result,
    edit_result,
    remove_result,
    result_naming,
    results_of,
)
from appraise._review.extraction.standing import extracted, extraction
from appraise._review.records.documents import attach_pdfs, detach_pdf, documents_of, pdf_of
from appraise._review.records.duplicates import merge_records, unmerge
from appraise._review.records.papers import add_paper, delete_papers
from appraise._review.resolver import State
from appraise._review.screening.decisions import ABSTRACT, INCLUDE, Status, decide, status
from appraise._review.screening.reading import stop_screening
from appraise._review.setup import add_reviewer, set_up
from appraise._review.sharing.conflicts import open_conflicts, resolve_conflict
from appraise._review.sharing.merging import merge
from appraise._review.synthesis.choices import set_group
from db._early_door import ReplacedError
from tests.review.support import extract, form, score, synthesis, work_as
from tests.review.team import bring_in, copy_for, merged_in_order, reference, twin_of, with_items
from tests.storage.test_synced_folders import in_place


@pytest.fixture
def paper(review):
    return add_paper(review, {"title": "A fictional trial"})


def costs(review, paper):
    state = extraction(review, paper)
    return {result.name: state.of(result.id).get("cost") for result in results_of(review, paper)}


@pytest.mark.parametrize(
    "order", [(0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)]
)
def test_a_deleted_paper_returns_with_everyones_work(order, review, paper):
    score(review, paper, yes="1a")
    with copy_for(review, "B") as scorer, twin_of(review) as deleter:
        work_as(deleter, "C")
        extract(deleter, paper, cost=430)
        delete_papers(deleter, [paper])
        score(scorer, paper, yes="1a")
        with merged_in_order([(review, scorer, deleter)[n] for n in order]) as whole:
            assert status(whole, paper) is Status.INCLUDED
            assert len(scoring(whole, form(whole, paper)).by_reviewer) == 2
            assert extracted(whole, paper) == {"cost": 430}


def test_a_deletion_holds_against_old_work_and_stopping(review):
    bring_in(review, "PubMed", [reference(0), reference(1)])
    first, second = (record.id for record in review.papers())
    decide(review, first, ABSTRACT, INCLUDE)
    with copy_for(review, "B") as theirs:
        stop_screening(theirs)
        delete_papers(review, [first, second])
        merge(review, theirs.path)
        merge(theirs, review.path)
        assert review.papers() == theirs.papers() == []
    bring_in(review, "PubMed", [reference(0)])
    assert status(review, first) is Status.TO_READ


def test_a_paper_kept_for_private_work_is_in_a_sent_copy(review, paper):
    with copy_for(review, "B") as theirs:
        score(review, paper)
        delete_papers(theirs, [paper])
        assert "so it is kept" in " ".join(merge(review, theirs.path).sentences())
    with copy_for(review, "C") as third:
        assert [record.id for record in third.papers()] == [paper]


def test_a_removed_result_returns_if_another_has_filled_it(review, paper):
    result = add_result(review, paper, "Societal")
    extract(review, paper, result, effect=0.1)
    with copy_for(review, "B") as theirs:
        remove_result(review, results_of(review, paper)[1])
        merge(review, theirs.path)
        assert list(costs(review, paper)) == ["Main result"]
        extract(theirs, paper, result, cost=215)
        merge(review, theirs.path)
    assert extraction(review, paper).of(result) == {"cost": "215", "effect": "0.1"}
    assert costs(review, paper)["Societal"] == "215"


@pytest.mark.parametrize("names", [("Age <65", "Age ≥65"), ("HIV+", "HIV-")])
def test_results_whose_names_differ_by_a_sign_stay_apart(names, review, paper):
    with copy_for(review, "B") as theirs:
        for copy, order in ((review, names), (theirs, [name.upper() for name in names[::-1]])):
            for name in order:
                extract(
                    copy,
                    paper,
                    add_result(copy, paper, name),
                    cost=1 + (name.upper() == names[1].upper()),
                )
        assert not merge(review, theirs.path).conflicts
    found = {name.upper(): cost for name, cost in costs(review, paper).items()}
    assert found == {"MAIN RESULT": None, names[0].upper(): "1", names[1].upper(): "2"}


def test_a_result_that_was_renamed_is_not_taken_for_its_old_name(review, paper):
    with copy_for(review, "B") as theirs:
        for copy, cost in ((review, 1), (theirs, 2)):
            extract(copy, paper, add_result(copy, paper, "Arm B"), cost=cost)
        edit_result(review, results_of(review, paper)[1], "Arm C", False, "", "")
        merge(review, theirs.path)
    assert costs(review, paper) == {"Main result": None, "Arm B": "2", "Arm C": "1"}


def add_field(review, paper, label, value):
    save_form(review, [Field(name="", label=label, section="Ours")])
    name = next(field.name for field in extraction_form(review).values() if field.label == label)
    extract(review, paper, **{name: value})
    return name


def test_fields_are_one_only_by_case_and_spacing_or_by_joining(review, paper):
    with copy_for(review, "B") as theirs:
        women = add_field(review, paper, "Women", "52")
        add_field(theirs, paper, "women", "52")
        share = add_field(theirs, paper, "Women (%)", "8.5")
        merge(review, theirs.path)
    assert len(extraction_form(review)) == len(BUILT_IN) + 2
    assert sorted(extracted(review, paper).values()) == ["52", "8.5"]
    naming.join(review, field_naming(review), share, women)
    assert len(extraction(review, paper).disputed) == 1


@pytest.mark.parametrize("names", [("रीना", "रानी"), ("Lü Wei", "Lu Wei")])
def test_reviewers_whose_names_differ_in_marks_are_two(names, review):
    assert len({add_reviewer(review, name) for name in names}) == 2
    assert add_reviewer(review, f" {names[0].upper()}") == review.reviewer_named(names[0])


def test_reviewers_can_be_renamed_joined_and_parted(review, paper):
    set_up(review, screeners=2)
    other = add_paper(review, {"title": "Gout"}, included=False)
    decide(review, other, ABSTRACT, INCLUDE)
    with copy_for(review, "R. A.") as theirs:
        decide(theirs, other, ABSTRACT, INCLUDE)
        merge(review, theirs.path)
        assert status(review, other) is Status.TO_READ
        naming.join(review, naming.reviewer_naming(review), theirs.me, review.me)
        naming.rename(review, naming.reviewer_naming(review), review.me, "Ann")
        score(theirs, paper)  # In a copy that has not heard of it.
        merge(review, theirs.path)
    assert [reviewer.name for reviewer in review.reviewers()] == ["Ann"]
    assert status(review, other) is Status.TO_SCREEN
    assert list(scoring(review, form(review, paper)).by_reviewer) == [review.me]
    set_answer(review, form(review, paper), "1a", "yes")
    assert scoring(review, form(review, paper)).final["1a"] == "yes"
    naming.part(review, naming.reviewer_naming(review), review.me)
    assert [reviewer.name for reviewer in review.reviewers()] == ["Ann", "R. A."]
    with pytest.raises(InputError, match="already a reviewer"):
        naming.rename(review, naming.reviewer_naming(review), review.me, "r. a.")


def test_results_that_were_added_apart_can_be_paired(review, paper):
    with copy_for(review, "B") as theirs:
        for copy, name, cost in ((review, "Societal", 215), (theirs, "Societal perspective", 251)):
            extract(copy, paper, add_result(copy, paper, name), cost=cost, effect=0.1)
            set_finished(copy, paper, True)
        merge(review, theirs.path)
    _, first, second = results_of(review, paper)
    assert unpaired(review, first) == [second]
    naming.join(review, result_naming(review, paper), second.id, first.id)
    assert list(costs(review, paper)) == ["Main result", "Societal"]
    assert [(d.slot, d.state) for d in differences(review)] == [
        ((first.id, "cost figure"), State.DISPUTED)
    ]


def test_renaming_a_group_keeps_its_pool_whole(review):
    papers = [add_paper(review, {"title": title}) for title in ("Falls", "Gout", "Asthma")]
    for paper in papers:
        score(review, paper, yes="2a 2b")
        extract(review, paper, unit="QALY", cost=90, cost_se=9, effect=0.1, effect_se=0.01)
    main = [results_of(review, paper)[0] for paper in papers]
    set_group(review, "", "Nurses", dict.fromkeys(main[:2], True))
    with copy_for(review, "B") as theirs:
        set_group(theirs, "Nurses", "Nurses", {main[2]: True})
        set_group(review, "Nurses", "Nurse-led care", {})
        merge(review, theirs.path)
    assert [(g.name, len(g.pool.entries)) for g in synthesis(review).groups] == [
        ("Nurse-led care", 3)
    ]


@pytest.mark.parametrize("titles", [("Equity 1.0", "Equity (10)"), ("公平", "质量")])
def test_checklists_with_like_titles_both_come_through_a_merge(titles, review):
    with copy_for(review, "B") as theirs:
        for copy, title in zip((review, theirs), titles, strict=True):
            with_items(copy, replace(blank_checklist(), title=title), f"Is it {title}?")
        merge(review, theirs.path)
    assert {checklist.title for checklist in review.checklists()[2:]} == set(titles)


def test_items_added_to_one_checklist_in_two_copies_are_both_kept(review, paper):
    with copy_for(review, "B") as theirs:
        for copy, question, answer in ((review, "Equity?", "yes"), (theirs, "Funding?", "no")):
            checklist = with_items(copy, copy.checklist("drummond"), question)
            set_answer(copy, Form(paper, checklist), "11", answer)
        merge(review, theirs.path)

    def answers():
        checklist = review.checklist("drummond")
        final = scoring(review, Form(paper, checklist)).final
        return {item.question: final.get(item.id) for item in checklist.items[10:]}

    assert answers() == {"Equity?": "yes", "Funding?": "no"}
    set_up(review, title="Another title")
    resolve_conflict(review, *open_conflicts(review), 1)
    assert answers() == {"Equity?": "yes", "Funding?": "no"}


def test_parting_duplicates_keeps_a_result_with_its_values(review, paper):
    other = add_paper(review, {"title": "Its abstract"})
    extract(review, other, country="Wales", cost=1)
    merge_records(review, paper, other)
    extract(review, paper, add_result(review, paper, "Societal"), cost=215)
    unmerge(review, other)
    assert costs(review, paper) == {"Main result": None}
    assert costs(review, other) == {"Main result": "1", "Societal": "215"}


def attach(review, paper, name):
    (path := review.path.with_name(f"{name}.pdf")).write_bytes(f"%PDF-{name}".encode())
    attach_pdfs(review, {paper: path})
    return pdf_of(review, paper).document


def cite(review, paper):
    passage = {"document": pdf_of(review, paper).document, "page": 0, "text": "430", "boxes": []}
    set_values(review, paper, "1", {"cost": "430"}, passage)


def contents(review, paper):
    review.store.tidy()
    return {review.file.document(held.document)[5:] for held in documents_of(review, paper)}


def test_a_replaced_pdf_stays_for_the_values_read_from_it(review, paper):
    attach(review, paper, "old")
    cite(review, paper)
    attach(review, paper, "new")
    assert contents(review, paper) == {b"old", b"new"}


def test_choosing_between_pdfs_keeps_the_one_with_evidence(review, paper):
    with copy_for(review, "B") as theirs:
        attach(review, paper, "mine")
        add_quote(theirs, form(theirs, paper), "3", attach(theirs, paper, "theirs"), 0, "Words", [])
        merge(review, theirs.path)
    (conflict,) = open_conflicts(review)
    resolve_conflict(review, conflict, [v.name for v in conflict.versions].index("mine.pdf"))
    assert contents(review, paper) == {b"mine", b"theirs"}


@pytest.mark.parametrize("on_purpose", [False, True])
def test_a_pdf_replaced_while_another_cites_it_comes_back(on_purpose, review, paper):
    attach(review, paper, "old")
    with copy_for(review, "B") as theirs:
        cite(theirs, paper)
        if on_purpose:
            detach_pdf(review, paper)
        attach(review, paper, "new")
        review.store.tidy()
        merge(review, theirs.path)
    assert contents(review, paper) == ({b"new"} if on_purpose else {b"old", b"new"})


def test_a_deleted_papers_pdf_leaves_the_file_and_returns_with_the_paper(review, paper):
    digest = attach(review, paper, "only")
    with copy_for(review, "B") as theirs:
        delete_papers(review, [paper])
        review.store.tidy()
        assert review.store.documents_held() == {digest: 0}
        score(theirs, paper)
        merge(review, theirs.path)
    assert contents(review, paper) == {b"only"}


def test_a_rescue_copy_has_the_pdfs_of_a_merge(review, paper, tmp_path):
    shutil.copy(review.path, older := tmp_path / "older.appraise")
    with copy_for(review, "B") as theirs:
        attach(theirs, paper, "merged")
        merge(review, theirs.path)
    theirs.path.unlink()
    in_place(older, review.path)
    with pytest.raises(ReplacedError, match=r"Your work is safe in “.*”\.$"):
        score(review, paper)
    with Review(review.file.rescue) as rescued:
        assert contents(rescued, paper) == {b"merged"}


def test_a_rescue_says_which_pdfs_it_lacks(review, paper, tmp_path):
    shutil.copy(review.path, older := tmp_path / "older.appraise")
    attach(review, paper, "gone")
    (tmp_path / "gone.pdf").unlink()
    in_place(older, review.path)
    with pytest.raises(ReplacedError, match="lacks 1 of the PDFs"):
        score(review, paper)


def test_a_deleted_record_that_is_imported_again_has_everyones_work(review):
    bring_in(review, "MEDLINE", [reference(0)])
    paper, bob = review.papers()[0].id, copy_for(review, "Bob")
    extract(bob, paper, cost=100)
    merge(review, bob.path)
    delete_papers(review, [paper])
    extract(bob, paper, effect=0.5)
    assert "had been deleted" in " ".join(bring_in(review, "MEDLINE", [reference(0)]).warnings)
    for copies in ([review, bob], [bob, review]):
        assert extracted(merged_in_order(copies), paper) == {"cost": 100, "effect": 0.5}


def test_what_has_returned_stays_when_the_value_that_brought_it_is_cleared(review, paper):
    other = add_paper(review, {"title": "Falls in fictional care homes"})
    societal, bob = add_result(review, paper, "Societal"), copy_for(review, "Bob")
    extract(bob, paper, societal, cost=950)
    extract(bob, other, patients=950)
    remove_result(review, results_of(review, paper)[1])
    delete_papers(review, [other])
    merge(bob, review.path)
    set_values(bob, paper, societal, {"cost": ""})
    set_values(bob, other, "1", {"patients": ""})
    merge(review, bob.path)
    for copy in (review, bob):
        assert list(costs(copy, paper)) == ["Main result", "Societal"]
        assert len(copy.papers()) == 2
    remove_result(bob, results_of(bob, paper)[1])
    delete_papers(bob, [other])
    assert (list(costs(bob, paper)), len(bob.papers())) == (["Main result"], 1)


def test_a_merge_names_the_result_that_it_removes(review, paper):
    societal, bob = add_result(review, paper, "Societal"), copy_for(review, "Bob")
    extract(bob, paper, societal, cost=5)
    merge(review, bob.path)
    remove_result(review, results_of(review, paper)[1])
    assert any("“Societal”: removed" in line for line in merge(bob, review.path).sentences())


def test_a_value_added_to_joined_duplicates_stays_with_its_figure(review, paper):
    other = add_paper(review, {"title": "Falls in fictional care homes"})
    extract(review, paper, cost=100)
    me = review.me
    work_as(review, "Bob")
    extract(review, other, cost=900, effect=3, patients=50)
    merge_records(review, paper, other)
    review.me = me
    extract(review, paper, cost_se=10)
    unmerge(review, other)
    assert extracted(review, paper) == {"cost": 100, "cost_se": 10}
    assert "cost_se" not in extracted(review, other)


@pytest.mark.parametrize("is_answered_meanwhile", [True, False])
def test_a_removed_item_returns_only_for_an_answer_that_its_removal_did_not_see(
    review, paper, is_answered_meanwhile
):
    checklist = with_items(review, replace(blank_checklist(), title="Ours"), "One?", "Two?")
    set_answer(review, Form(paper, checklist), "2", "no")
    bob = copy_for(review, "Bob")
    set_answer(bob, Form(paper, checklist), "2" if is_answered_meanwhile else "1", "no")
    shorter = replace(checklist, items=checklist.items[:1])
    save_checklist(review, edited(review, checklist, shorter, ()))
    for copies in ([review, bob], [bob, review]):
        items = merged_in_order(copies).checklist(checklist.name).items
        assert len(items) == 1 + is_answered_meanwhile


def test_fields_of_one_name_keep_the_choices_of_both(review):
    bob = copy_for(review, "Bob")
    for copy, choices in ((review, ("Urban", "Rural")), (bob, ("City", "Village"))):
        save_form(copy, [Field(name="", label="Area", section="X", kind="choice", choices=choices)])
    merge(review, bob.path)
    (area,) = (field for field in extraction_form(review).values() if field.label == "Area")
    assert set(area.choices) == {"Urban", "Rural", "City", "Village"}
    save_form(review, [replace(area, choices=("Urban", "Rural"))])
    assert extraction_form(review)[area.name].choices == ("Urban", "Rural")
