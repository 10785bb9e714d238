"""Whatever goes wrong with the file, there is a sentence, and nothing is harmed."""

import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from appraise._errors import InputError, log_fault
from appraise._files import read_bytes
from appraise._review import Review
from appraise._review.records.documents import attach_pdfs, document_at, pdf_of
from appraise._review.records.papers import add_paper, delete_papers, edit_paper
from appraise._review.sharing.conflicts import all_conflicts
from appraise._review.sharing.copies import save_copy
from db import _file
from db._backups import Backup, back_up, backups, home, surplus
from db._connection import open_sqlite, uri_of
from db._errors import ReviewError
from db._schema import KINDS, METADATA
from tests.review.support import assert_holds, score
from tests.support import DATA, removes_an_open_file


def rows(review):
    return {(kind, row.key): row for kind in KINDS.values() for row in review.store.all(kind)}


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_every_step_is_saved_and_can_be_undone_and_redone(review):
    states = [rows(review)]
    paper = add_paper(review, {"title": "A fictional paper"})
    states.append(rows(review))
    edit_paper(review, paper, {"year": "2001"})
    states.append(rows(review))
    delete_papers(review, [paper])
    states.append(rows(review))
    for move, expected in [
        *((review.store.undo, s) for s in states[-2::-1]),
        *((review.store.redo, s) for s in states[1:]),
    ]:
        move(review.who)
        with Review(review.path, writable=False) as saved:
            assert rows(saved) == rows(review) == expected


def test_the_migrations_build_the_models_tables(review):
    with closing(_file.connect(review.path)) as connection:
        assert compare_metadata(MigrationContext.configure(connection), METADATA) == []


RENAMED = {"paper": "record", "duplicate": "match", "doubt": "match", "conflict": "fact"}


def without(record, name):
    if isinstance(record, dict):
        return {key: without(value, name) for key, value in record.items() if key != name}
    return record


@pytest.mark.parametrize("version", range(1, _file.FORMAT + 1))
def test_a_review_of_each_released_format_opens_whole(version, cli, tmp_path):
    path = Path(shutil.copy(DATA / "reviews" / f"format-{version}.appraise", tmp_path))
    expected = json.loads((DATA / "reviews" / f"format-{version}.json").read_bytes())
    with Review(path) as review:
        assert all(review.store.all(KINDS[RENAMED.get(name, name)]) for name in expected["tables"])
        assert len(all_conflicts(review)) == 1
        assert review.store.document(pdf_of(review, review.papers()[0].id).document).startswith(
            b"%PDF"
        )
    cli("export", path, "-o", tmp_path / "out.json")
    # The first release's interval for kappa was too narrow.
    exported = without(expected["export"], "kappa_ci") if version == 1 else expected["export"]
    assert_holds(json.loads((tmp_path / "out.json").read_bytes()), exported)
    cli("report", path, "--paper", 1, "-o", tmp_path / "out.html")
    assert expected["saved result"] in (tmp_path / "out.html").read_text("utf-8")


def test_an_older_file_is_backed_up_then_migrated_but_not_when_only_read(tmp_path):
    path = Path(shutil.copy(DATA / "reviews" / "format-1.appraise", tmp_path))
    before = path.read_bytes()
    with Review(path, writable=False) as review:
        read = rows(review)
    assert path.read_bytes() == before
    with Review(path) as review:
        assert sql(path, "SELECT * FROM alembic_version") == [(str(_file.FORMAT),)]
        assert rows(review) == read
    assert [sql(b.path, "SELECT * FROM alembic_version") for b in backups()] == [[("1",)]]


def newer(path):
    sql(path, "UPDATE alembic_version SET version_num = '99'")


def another_database(path):
    path.unlink()
    sql(path, "CREATE TABLE other (x)")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (newer, "newer version of Appraise"),
        (another_database, "not an Appraise review"),
        (lambda path: path.write_text("title,year"), "not an Appraise review"),
        (lambda path: path.write_bytes(path.read_bytes()[:50_000]), "is damaged"),
    ],
)
def test_a_file_that_cannot_be_opened_is_left_untouched(spoil, words, example, cli):
    spoil(example)
    before = example.read_bytes()
    assert words in cli("import-scores", example, DATA / "review" / "scores.csv", code=2).err
    assert example.read_bytes() == before


def test_a_review_is_never_overwritten_by_a_new_one(example, cli):
    before = example.read_bytes()
    assert "already exists" in cli("new", example, code=2).err
    assert "already exists" in cli("example", example, code=2).err
    assert example.read_bytes() == before


def test_a_second_window_is_refused(review):
    with pytest.raises(ReviewError, match="open in another Appraise window"):
        Review(review.path)


def test_a_read_only_file(example):
    example.chmod(0o444)
    with Review(example) as review:
        before = rows(review)
        with pytest.raises(ReviewError, match="read-only"):
            add_paper(review, {"title": "A fictional paper"})
        assert rows(review) == before


@removes_an_open_file
def test_a_vanished_file_can_be_rescued(review, tmp_path):
    add_paper(review, {"title": "A fictional paper"})
    review.path.unlink()
    with pytest.raises(ReviewError, match="moved or deleted"):
        add_paper(review, {"title": "Another"})
    save_copy(review, tmp_path / "rescued.appraise")
    with Review(tmp_path / "rescued.appraise") as rescued:
        assert rows(rescued) == rows(review)


def test_a_change_by_another_program_is_not_overwritten(review):
    paper = add_paper(review, {"title": "A fictional paper"})
    sql(review.path, "UPDATE record SET year = 1999")
    with pytest.raises(ReviewError, match="changed by another program"):
        edit_paper(review, paper, {"journal": "A journal"})


@pytest.fixture
def full_disk():
    """The system refuses to let any file grow past half a megabyte."""
    resource = pytest.importorskip("resource", reason="Windows cannot limit a file's size")
    handler, limits = (
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN),
        resource.getrlimit(resource.RLIMIT_FSIZE),
    )
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**19, limits[1]))
    yield
    resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("by", ["the system", "SQLite"])
def test_a_full_disk(by, review, tmp_path, request):
    paper = add_paper(review, {"title": "A fictional paper"})
    (pdf := tmp_path / "large.pdf").write_bytes(b"%PDF-1.4" + bytes(2**21))
    before = rows(review)
    if by == "SQLite":
        review.store._connection.exec_driver_sql("PRAGMA max_page_count = 200")
    else:
        request.getfixturevalue("full_disk")
    with pytest.raises(ReviewError, match="space"):
        attach_pdfs(review, {paper: pdf})
    assert rows(review) == before
    score(review, paper)
    with Review(review.path, writable=False) as saved:
        assert rows(saved) == rows(review)


def test_backups_are_made_only_of_changes_and_are_thinned(review):
    back_up(review.path)
    back_up(review.path)
    assert len(backups()) == 1
    now = datetime(2030, 6, 5, 23)
    hourly = [Backup(Path(str(n)), "review", now - timedelta(hours=n)) for n in range(24 * 100)]
    kept = sorted(set(hourly) - set(surplus(hourly)), key=lambda backup: backup.made, reverse=True)
    assert kept[:5] == hourly[:5]
    assert len(kept) <= 20
    assert {(now - backup.made).days for backup in kept} >= set(range(7))
    assert (now - kept[-1].made).days > 40


def test_the_log_holds_no_patients_values():
    try:
        float("patient 17 cost " + str(1234.56))
    except ValueError as error:
        message = log_fault(error)
    log = (home() / "errors.log").read_text()
    assert str(home() / "errors.log") in message
    assert "ValueError" in log
    assert "1234.56" not in log + message


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (r"\\server\share\a review#1.appraise", "file:////server/share/a%20review%231.appraise"),
        (r"C:\Reviews\é.appraise", "file:///C:/Reviews/%C3%A9.appraise"),
    ],
)
def test_a_windows_path_makes_an_address_with_no_host(path, address):
    assert uri_of(PureWindowsPath(path)) == f"{address}?mode=rw"


def test_sqlite_accepts_the_address_of_a_shared_folder(review):
    shared = PurePosixPath(f"/{review.path}")  # Two slashes at the start, as a server's path has.
    with closing(sqlite3.connect(uri_of(shared), uri=True)) as connection:
        assert connection.execute("SELECT name FROM reviewer").fetchall() == [("Reviewer A",)]


@pytest.mark.parametrize(
    ("name", "words"),
    [("gone/review", "cannot be reached"), ("absent", "There is no review"), ("empty", "synced")],
)
def test_a_failure_to_open_names_its_cause(name, words, tmp_path):
    (tmp_path / "empty").touch()
    with pytest.raises(ReviewError, match=words):
        Review(tmp_path / name)


def test_writes_are_flushed_for_a_power_cut(review):
    pragmas = [review.store._driver.execute(f"PRAGMA {n}") for n in ("synchronous", "fullfsync")]
    assert [found.fetchone() for found in pragmas] == [(3,), (1,)]


_WRITER = """
import sqlite3, sys
try:
    sqlite3.connect(sys.argv[1], timeout=0).execute("BEGIN IMMEDIATE")
except sqlite3.OperationalError as error:
    print(error)
"""


def test_nothing_that_we_open_drops_our_lock_on_the_review(review):
    with closing(open_sqlite(review.path)) as writing:
        writing.execute("BEGIN IMMEDIATE")
        with Review(review.path, writable=False):
            pass
        for read in (lambda path: read_bytes(path, 10), document_at):
            with pytest.raises(InputError, match="the review that is open"):
                read(review.path)
        line = [sys.executable, "-c", _WRITER, review.path]
        assert "locked" in subprocess.run(line, capture_output=True, text=True).stdout


def test_a_file_replaced_by_an_older_one_is_backed_up(tmp_path):
    for name in ("ours", "theirs"):
        Review.create(tmp_path / f"{name}.appraise", name)
    back_up(path := tmp_path / "ours.appraise")
    back_up(path)
    assert len(backups()) == 1
    os.utime(tmp_path / "theirs.appraise", (1e9, 1e9))
    (tmp_path / "theirs.appraise").replace(path)
    back_up(path)
    with Review(backups()[0].path, writable=False) as newest:
        assert newest.title == "theirs"
