import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import gc
import shutil

import pytest
from hypothesis import settings

from appraise._cli import run
from appraise._example import write_example
from appraise._review import Review
from appraise._review.setup import add_reviewer

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # The imported modules stay, so the collector need not search them again.


@pytest.fixture(scope="session", autouse=True)
def _session_home(tmp_path_factory):
    os.environ["APPRAISE_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("APPRAISE_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def review(tmp_path):
    """An empty review, open, with Reviewer A at work."""
    Review.create(tmp_path / "review.appraise")
    with Review(tmp_path / "review.appraise") as opened:
        opened.me = add_reviewer(opened, "Reviewer A")
        yield opened


@pytest.fixture(scope="session")
def _example_folder(tmp_path_factory, _session_home):
    folder = tmp_path_factory.mktemp("example")
    write_example(folder / "example.appraise", lambda *_: None)
    return folder


@pytest.fixture
def example(_example_folder, tmp_path):
    return shutil.copytree(_example_folder, tmp_path / "example") / "example.appraise"


@pytest.fixture
def cli(capsys):
    """Runs a command, checks its exit code, and returns what it printed."""

    def command(*words, code=0):
        status = run([str(word) for word in words])
        printed = capsys.readouterr()
        assert status == code, printed.err
        return printed

    return command
