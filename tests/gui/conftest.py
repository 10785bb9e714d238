import multiprocessing

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from tests.gui.test_whole_job import new_review
from tests.gui.user import User


@pytest.fixture
def user(qapp, monkeypatch):
    # Workers start when first needed. Warming two for every test would double the run.
    monkeypatch.setattr("appraise.gui._workspace._FIRST_BACKUP_MILLISECONDS", 10**8)
    monkeypatch.setattr("appraise.gui._window.get_ready", lambda *_: None)
    before = set(multiprocessing.active_children())
    person = User()
    yield person
    person.window.close_review()
    person.window.close()
    person.window.deleteLater()
    qapp.clipboard().clear()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert set(multiprocessing.active_children()) <= before


@pytest.fixture
def bench(user, tmp_path):
    new_review(user, tmp_path / "review")
    user.click("Reanalysis")
    return user
