"""Three reviewers work at random on copies, and it always adds up."""

import re
import tempfile
from contextlib import suppress
from dataclasses import replace
from itertools import count, permutations
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from appraise._checklists import built_in
from appraise._errors import InputError
from appraise._review import Criterion, Review, naming
from appraise._review.appraisal.answering import set_answer, set_remark, settle
from appraise._review.appraisal.editing import blank_checklist
from appraise._review.appraisal.scoring import Form
from appraise._review.extraction.disputes import settle_value
from appraise._review.extraction.entries import set_finished
from appraise._review.extraction.form import (
    BUILT_IN,
    Field,
    extraction_form,
    field_naming,
    save_form,
)
from appraise._review.extraction.results import (
    add_result,
    group_naming,
    remove_result,
    result_naming,
    results_of,
)
from appraise._review.extraction.standing import extraction
from appraise._review.records.assignments import assign
from appraise._review.records.duplicates import mark_different, merge_records, unmerge
from appraise._review.records.papers import delete_papers, edit_paper
from appraise._review.screening.criteria import criteria, exclusion_reasons, reason_naming
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    decide,
    include_directly,
    settle_screening,
)
from appraise._review.screening.reading import resume_screening, stop_screening
from appraise._review.setup import set_up
from appraise._review.sharing.conflicts import all_conflicts, resolve_conflict
from appraise._review.sharing.merging import merge
from appraise._review.synthesis.choices import set_group
from db._door import Answer, Correction, Decision, Extracted, Fact, content
from tests.review.support import extract, form, score, set_fact, work_as
from tests.review.team import (
    bring_in,
    copy_for,
    merged_in_order,
    outcome,
    reference,
    state,
    with_items,
)
from tests.support import examples

NAMES = ["Reviewer A", "Reviewer B", "Reviewer C"]
SEARCHES = {
    "PubMed": [reference(n) for n in (0, 1, 2)],
    "Embase": [reference(n, AB=f"Abstract {n}") for n in (1, 2, 3)],
    "Scopus": [reference(2, DO="10.5555/x.2"), reference(0, JO="A Congress", VL=1, SP="S4")],
}
WHO, SOURCE, PLACE = st.integers(0, 2), st.sampled_from(list(SEARCHES)), st.integers(0, 7)
FIRST_MARK = 700_000
"""Each piece of work holds a number from here on, by which it can be followed."""

WORK = [
    lambda r, p, mark: decide(r, p, ABSTRACT, [INCLUDE, EXCLUDE][mark % 3 == 0]),
    lambda r, p, mark: decide(r, p, FULL_TEXT, EXCLUDE, str(mark)),
    lambda r, p, mark: set_answer(r, form(r, p), "1a", ["yes", "no"][mark % 2]),
    lambda r, p, mark: set_remark(r, form(r, p), "3", "note", str(mark)),
    lambda r, p, mark: extract(r, p, cost=mark),
]
SHARED_WORK = [
    lambda r, p, mark: set_fact(r, p, "patients", mark),
    lambda r, p, mark: edit_paper(r, p, {"issue": str(mark)}),
    lambda r, p, mark: settle(r, form(r, p), "1a", "yes", "Talked over"),
    lambda r, p, mark: settle_screening(r, p, ABSTRACT, INCLUDE),
    lambda r, p, mark: assign(r, [p], [r.me]),
]


def result_of(review, paper, mark):
    results = results_of(review, paper)
    return results[mark % len(results)]


def settle_a_value(review, paper, mark):
    for slot, standing in list(extraction(review, paper).standings.items())[:1]:
        answers = [parts for versions in standing.answers.values() for parts in versions]
        settle_value(review, paper, slot, (*answers, None)[mark % (len(answers) + 1)])


def fill_an_added_field(review, paper, mark):
    for name in sorted(extraction_form(review).keys() - BUILT_IN.keys())[mark % 2 :][:1]:
        extract(review, paper, **{name: mark})


def answer_the_last_item(review, paper, mark):
    last = Form(paper, review.checklists()[-1])
    set_answer(review, last, (item := last.checklist.items[-1]).id, item.options[mark % 2])


def extract_a_whole_result(review, paper, mark):
    include_directly(review, [paper])
    score(review, paper, yes="2a" if mark % 2 else "")
    study = {"clusters_control": 9, "clusters_treatment": 9, "patients": 500, "unit": "QALY"}
    extract(review, paper, **study, cost=90, cost_se=9, effect=0.1, effect_se=0.01 + mark % 2)
    set_finished(review, paper, True)
    set_group(review, "", "Nurses", {results_of(review, paper)[0]: True})


RESULT_NAMES = ["Societal", "societal", "Societal perspective", "Age <65", "Age ≥65"]
FURTHER_WORK = [
    lambda r, p, mark: decide(r, p, ABSTRACT, None),
    lambda r, p, mark: decide(r, p, FULL_TEXT, EXCLUDE, [*exclusion_reasons(r), "Other"][0]),
    lambda r, p, mark: set_answer(r, form(r, p), "1a", None),
    lambda r, p, mark: extract(r, p, cost=""),
    lambda r, p, mark: extract(r, p, effect=2, effect_scale=["Percentages", ""][mark % 2]),
    lambda r, p, mark: extract(r, p, add_result(r, p, RESULT_NAMES[mark % 5]), cost=mark),
    lambda r, p, mark: extract(r, p, result_of(r, p, mark).id, icer=mark),
    lambda r, p, mark: remove_result(r, result_of(r, p, mark)),
    lambda r, p, mark: settle(r, form(r, p), "1a", ["no", None][mark % 2]),
    lambda r, p, mark: settle_screening(r, p, ABSTRACT, [EXCLUDE, None][mark % 2]),
    settle_a_value,
    fill_an_added_field,
    answer_the_last_item,
    extract_a_whole_result,
    extract_a_whole_result,
]
NAMINGS = [
    lambda r, p: naming.reviewer_naming(r),
    lambda r, p: group_naming(r),
    lambda r, p: field_naming(r),
    lambda r, p: reason_naming(r),
    result_naming,
]


def marks_held(review):
    """In use, or kept beside what is in use for a person to choose."""
    rows = (
        version
        for paper in {review.paper_of(paper.id) for paper in review.papers()}
        for kind in (Answer, Correction, Decision, Extracted, Fact)
        for row in review.rows(kind, paper)
        if getattr(row, "result", "") in ("", *(r.id for r in results_of(review, paper)))
        for version in review.differing(row)
    )
    return {mark for row in rows for mark in re.findall(r"\b70\d{4}\b", content(row))}


def start(folder):
    Review.create(path := Path(folder, "review.appraise"))
    first = Review(path)
    for name in reversed(NAMES):
        work_as(first, name)
    return [first, *(copy_for(first, name) for name in NAMES[1:])]


def merge_every_way(copies):
    for _ in range(2):
        for mine in copies:
            for theirs in copies:
                if mine is not theirs:
                    merge(mine, theirs.path)


class Team(RuleBasedStateMachine):
    """Work may go only when someone who has it before them replaces, undoes or deletes it."""

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.copies, self.retired = start(self.folder.name), []
        self.marks, self.owed = count(FIRST_MARK), set()

    def attempt(self, who, step, *places, may_remove=False):
        review = self.copies[who]
        papers, before = review.papers(), marks_held(review)
        with suppress(InputError):
            if papers or not places:
                step(review, *(papers[place % len(papers)].id for place in places))
        if may_remove:
            self.owed -= before - marks_held(review)
        else:
            assert before & self.owed <= marks_held(review)

    @initialize(sources=st.tuples(SOURCE, SOURCE, SOURCE))
    def begin(self, sources):
        for who, source in enumerate(sources):
            self.bring_in(who, source)

    @rule(who=WHO, source=SOURCE)
    def bring_in(self, who, source):
        self.attempt(who, lambda review: bring_in(review, source, SEARCHES[source]))

    @rule(
        who=WHO, steps=st.lists(st.tuples(st.sampled_from(WORK + SHARED_WORK), PLACE), max_size=4)
    )
    def work(self, who, steps):
        for step, place in steps:
            mark = next(self.marks)
            self.attempt(who, lambda r, p, s=step, m=mark: s(r, p, m), place, may_remove=True)
            self.owed |= {str(mark)} & marks_held(self.copies[who])

    @rule(steps=st.lists(st.tuples(WHO, st.sampled_from(FURTHER_WORK)), min_size=2, max_size=6))
    def work_on_one_paper(self, steps):
        """So that the copies often clash."""
        for who, step in steps:
            self.work(who, [(step, 0)])

    @rule(who=WHO, kind=st.sampled_from(NAMINGS), a=PLACE, b=PLACE, step=st.integers(0, 2))
    def change_names(self, who, kind, a, b, step):
        def change(review, paper):
            if ids := (names := kind(review, paper)).in_use:
                first, second = ids[a % len(ids)], ids[b % len(ids)]
                if step == 0:
                    naming.rename(review, names, first, f"Name {b % 3}")
                elif step == 1:
                    naming.join(review, names, first, second)
                else:
                    naming.part(review, names, first)

        self.attempt(who, change, 0)

    @rule(
        who=WHO, step=st.sampled_from([stop_screening, resume_screening]), count=st.integers(1, 2)
    )
    def stop_or_go_on(self, who, step, count):
        set_up(self.copies[who], screeners=count)
        self.attempt(who, step)

    @rule(who=WHO, label=st.sampled_from(["Women", "women", "Women (%)", ""]))
    def change_the_form(self, who, label):
        field = Field(name="", label=label, section="Ours") if label else BUILT_IN["icer"]
        self.attempt(who, lambda review: save_form(review, [replace(field, hidden=not label)]))

    @rule(who=WHO, step=st.integers(0, 3), words=st.sampled_from(["In adults", "In wards"]))
    def change_the_criteria(self, who, step, words):
        if not (held := criteria(self.copies[who])):
            return
        first, *rest = held
        wanted = (
            [replace(first, text=words), *rest],
            [replace(first, reason=words), *rest],
            [first, *rest, Criterion("", words)],
            rest,
        )
        self.attempt(who, lambda review: set_up(review, criteria=wanted[step]))

    @rule(who=WHO, title=st.sampled_from(["", "公平", "质量"]), question=st.sampled_from("XYZ"))
    def change_a_checklist(self, who, title, question):
        review = self.copies[who]
        old = replace(blank_checklist(), title=title) if title else review.checklists()[-1]
        self.attempt(who, lambda _: with_items(review, old, question))

    @rule(who=WHO, step=st.sampled_from([merge_records, mark_different]), a=PLACE, b=PLACE)
    def judge(self, who, step, a, b):
        def judge(review, first, second):
            if review.paper_of(first) != review.paper_of(second):
                step(review, first, second)

        self.attempt(who, judge, a, b)

    @rule(who=WHO, place=PLACE)
    def part(self, who, place):
        self.attempt(who, unmerge, place)

    @rule(who=WHO, place=PLACE)
    def delete(self, who, place):
        self.attempt(who, lambda r, p: delete_papers(r, [p]), place, may_remove=True)

    @rule(who=WHO, extra=st.sampled_from([(), ("drummond",), ("chec", "drummond")]))
    def choose_checklists(self, who, extra):
        set_up(self.copies[who], [built_in()[name] for name in ("crt", *extra)])

    @rule(who=WHO, chosen=st.integers(0, 1))
    def choose_between_versions(self, who, chosen):
        for conflict in all_conflicts(self.copies[who])[:1]:
            self.attempt(who, lambda r, c=conflict: resolve_conflict(r, c, chosen), may_remove=True)

    @rule(who=WHO, again=st.booleans())
    def undo(self, who, again):
        store = self.copies[who].store
        if (last := store.next_undo) and not last.what.startswith("Added the reviewer"):
            if last.is_merge:
                store.undo("")
            else:
                self.attempt(who, lambda _: store.undo(""), may_remove=True)
            if again:
                store.redo("")

    @rule(who=WHO, other=st.integers(1, 2))
    def merge(self, who, other):
        self.attempt(who, lambda review: merge(review, self.copies[(who + other) % 3].path))

    @rule(who=WHO, other=st.integers(1, 2))
    def send(self, who, other):
        with suppress(InputError):  # The two may have been joined as one reviewer.
            if len(self.retired) < 2:
                sent = copy_for(self.copies[who], NAMES[to := (who + other) % 3])
                self.retired.append(self.copies[to])
                self.copies[to] = sent

    def teardown(self):
        copies = self.copies + self.retired
        try:
            outcomes = []
            for place, order in enumerate(permutations(self.copies)):
                with merged_in_order(
                    [*order[: place % 3], *self.retired, *order[place % 3 :]]
                ) as whole:
                    outcomes.append(outcome(whole))
                    assert self.owed <= marks_held(whole)
            assert all(found == outcomes[0] for found in outcomes)
            merge_every_way(copies)
            for copy in copies:
                copy.me = None
                assert state(copy) == state(copies[0])
                assert self.owed <= marks_held(copy)
                assert not merge(copy, copies[-1].path, preview=True).changes
            with Review(copies[0].path, writable=False) as saved:
                assert state(saved) == state(copies[0])
        finally:
            for copy in copies:
                copy.store.close()
            self.folder.cleanup()


TestTeam = Team.TestCase
TestTeam.settings = settings(max_examples=examples(10), stateful_step_count=30)

OWN_FIELDS = [("patients", "issue"), ("clusters_control", "url"), ("cost", "pages")]
STEP = st.tuples(WHO, st.integers(0, 9), st.integers(0, 3), SOURCE, st.booleans())


@settings(max_examples=examples(12))
@given(st.tuples(SOURCE, SOURCE, SOURCE), st.lists(STEP, min_size=15, max_size=35))
def test_where_no_edits_clash_the_copies_equal_one_file(sources, steps):
    """Each has their own fields, and A alone judges the congress abstract."""
    with tempfile.TemporaryDirectory() as folder:
        copies = start(folder)
        single = copy_for(copies[0], NAMES[1])
        steps = [(who, 0, 0, source, False) for who, source in enumerate(sources)] + steps
        for mark, (who, kind, number, source, undone) in enumerate(steps, FIRST_MARK):
            copy = copies[who]
            if kind == 1:
                merge(copy, copies[(who + 1 + number % 2) % 3].path)
                continue
            work_as(single, NAMES[who])
            titled = [p for p in copy.papers() if p.title == reference(number)["TI"]]
            paper = next((p.id for p in titled if p.journal != "A Congress"), None)
            abstract = next((p.id for p in titled if p.journal == "A Congress"), None)
            for review in (copy, single):
                last = review.store.next_undo
                if kind == 0:
                    bring_in(review, source, SEARCHES[source])
                elif kind < 4 and who == 0 and paper and abstract:
                    mark_different(review, paper, abstract)
                elif kind == 4 and paper:
                    extract(review, paper, **{OWN_FIELDS[who][0]: mark})
                elif kind == 5 and paper:
                    edit_paper(review, review.paper_of(paper), {OWN_FIELDS[who][1]: str(mark)})
                elif kind > 5 and paper:
                    WORK[kind - 6](review, paper, mark)
                if kind and undone and review.store.next_undo is not last:
                    review.store.undo("")
        merge_every_way(copies)
        for review in (*copies, single):
            assert state(review) == state(single)
            review.store.close()
