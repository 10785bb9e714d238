import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QListWidget

from appraise._review import Review
from appraise._review.appraisal.scoring import scoring
from appraise._review.screening.flow import flow
from tests.review.support import form, work_as
from tests.review.test_ranking import records


def test_screening_with_the_ranking_until_the_rule_allows_stopping(user, cli, tmp_path):
    texts, labels = records(80, 40)
    frame = pd.DataFrame(texts, columns=["title", "abstract"]).assign(
        doi=[f"10.5555/{n}" for n in range(80)]
    )
    frame.to_csv(tmp_path / "a.csv", index=False)
    cli("new", path := tmp_path / "a.appraise")
    cli("import", path, tmp_path / "a.csv")
    with Review(path) as review:
        work_as(review, "Reviewer B")
        work_as(review, "Reviewer A")
    user.open(path)
    user.choose("Working as", "Reviewer A")
    user.click("Papers")
    user.tab("Screen abstracts")
    screen, seen = user.view.tabs.currentWidget(), []
    first = screen.paper
    while True:
        user.wait(lambda: not screen.ranking.is_working)
        if "The stopping rule allows you to stop" in user.reads():
            break
        assert seen or screen.paper == first
        seen.append(labels[user.review.paper(screen.paper).position - 1])
        user.press("Y" if seen[-1] else "N")
    assert seen[:41] == [False] + [True] * 40
    with user.answering(lambda: user.click("Stop here")):
        user.click("Stop screening…")
    assert (flow(user.review).unread, flow(user.review).sought) == (80 - len(seen), 40)
    user.tab("Progress")
    assert f"You have read {len(seen)} abstracts, and kept 40" in user.reads()
    assert user.wait_for_plots()
    user.click("Resume screening")
    user.tab("Screen abstracts")
    user.choose("Working as", "Reviewer B")
    assert screen.ranking.order == []


def test_maybe_notes_tags_words_and_the_doi(user, example, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    user.open(example)
    user.click("Papers")
    user.tab("Screen abstracts")
    screen = user.view.tabs.currentWidget()
    paper = user.review.paper(screen.paper)
    assert ">Cost-effectiveness</span>" in screen.record.title.text()
    with user.answering(
        lambda: (user.type("Words that suggest exclusion", "dental"), user.click("Save"))
    ):
        user.click("Highlighted words…")
    assert 'underline">dental</span>' in screen.record.title.text()
    user.click("Open its DOI")
    assert opened == [f"https://doi.org/{paper.doi}"]
    for key, words in (("C", "Any nurseries?\r"), ("T", "Teeth, young\r")):
        user.press(key)
        QTest.keyClicks(user.window.focusWidget(), words)
    user.press("M")
    assert screen.paper != paper.id
    user.press("N N")
    assert (screen.paper, "marked as maybe" in user.reads()) == (paper.id, True)
    user.tab("All papers")
    table = user.view.table
    for name, words, back in (("Status", "My maybes", "Any status"), ("Tag", "Teeth", "Any tag")):
        user.choose(name, words)
        assert table.model.papers == [paper]
        user.choose(name, back)
    user.type("Search the papers", "any nurseries?")
    assert table.model.papers == [paper]
    user.tab("Searches")
    with user.answering(lambda: (user.type("Strategy", "1 exp Costs/"), user.click("Save"))):
        user.click("Describe the search")
    assert "1 exp Costs/" in user.reads()


def test_making_using_and_changing_a_checklist(user, example):
    def in_settings(command, edit):
        def steps():
            lists = user.find(QListWidget, "Checklists in use")
            for entry in lists.findItems("Equity", Qt.MatchFlag.MatchContains):
                lists.setCurrentItem(entry)
            with user.answering(lambda: (edit(), user.click("Save"))):
                user.click(command)
            user.click("Save")

        with user.answering(steps):
            user.menu("Settings and checklists")

    def make():
        user.type("Checklist's title", "Equity")
        user.click("Save")
        assert "Item 1 needs “question”" in user.reads()
        user.type("Question", "Are <b>subgroups</b> shown?")
        assert "Are <b>subgroups</b> shown?" in user.reads()
        user.click("Add an item")
        user.type("Question", "Whose costs?")
        user.type("Answers", "Everyone's, Some, None")
        user.type("Points", "2")

    def final():
        name = next(c.name for c in user.review.checklists() if c.short == "Equity")
        return scoring(user.review, form(user.review, user.view.papers.value(), name)).final

    user.open(example)
    in_settings("Make a new one…", make)
    user.click("Appraise")
    user.tab("Equity")
    user.press("N 1")
    user.tab("Equity")
    assert "2 of 3" in user.reads()
    in_settings("Edit the selected…", lambda: user.type("Question", "Are subgroups reported?"))
    assert final() == {"1": "no", "2": "everyone-s"}
    in_settings("Edit the selected…", lambda: user.click("Its meaning has changed"))
    assert "needs another look in 1 paper" in user.reads()
    user.tab("Equity")
    assert (final(), "Look again: you said no" in user.reads()) == ({"2": "everyone-s"}, True)
