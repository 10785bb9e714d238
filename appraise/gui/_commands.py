"""What the menus and the views can both ask of a review.

Each command imports what it needs when it is run, so that the window shows sooner at start.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from appraise.gui._widgets.basics import waiting
from appraise.gui._widgets.dialogs import ANY_FILE, ask_file, ask_files, ask_folder

if TYPE_CHECKING:
    from appraise.gui._session import Session


def undo(session: Session) -> None:
    session.message.hide()
    session.review.file.undo(session.review.who)


def redo(session: Session) -> None:
    session.message.hide()
    session.review.file.redo(session.review.who)


def edit_settings(session: Session) -> None:
    from appraise.gui._settings import ask_settings

    ask_settings(session)


def edit_form(session: Session) -> None:
    from appraise.gui._extraction import editor

    editor.edit_form(session)


def edit_names(session: Session) -> None:
    from appraise.gui import _names

    _names.edit_names(session)


def send_copy(session: Session) -> None:
    from appraise.gui import _sharing

    _sharing.send_copy(session)


def merge_copy(session: Session) -> None:
    from appraise.gui import _sharing

    _sharing.merge_copy(session)


def save_copy(session: Session) -> None:
    from appraise.gui import _sharing

    _sharing.save_copy(session)


def _import_sheet(session: Session, of_scores: bool) -> None:
    kinds = "Sheets (*.csv *.xlsx *.xls *.ods *.txt *.tsv)"
    what = "scores" if of_scores else "extracted values"
    if path := ask_file(session.window, f"Import {what} from a sheet", kinds):
        with waiting():
            from appraise.gui._sheet_import import ExtractionImport, ScoreImport

            dialog = (ScoreImport if of_scores else ExtractionImport)(session, path)
        dialog.run()


def import_scores(session: Session) -> None:
    _import_sheet(session, of_scores=True)


def import_extraction(session: Session) -> None:
    _import_sheet(session, of_scores=False)


def take_files(session: Session, paths: list[Path]) -> None:
    """PDFs and folders are attached, and anything else is read as references."""
    from appraise.gui._pdf.pairing import attach_matching

    pdfs = [path for path in paths if path.is_dir() or path.suffix.lower() == ".pdf"]
    if others := [path for path in paths if path not in pdfs]:
        import_references(session, others)
    if pdfs:
        attach_matching(session, pdfs)


def import_references(session: Session, paths: list[Path] | None = None) -> None:
    if paths := paths or ask_files(session.window, "Import search results", ANY_FILE):
        with waiting():
            from appraise.gui._reference_import import import_files

        import_files(session, paths)


def attach_folder(session: Session) -> None:
    if folder := ask_folder(session.window, "Choose a folder of PDFs"):
        take_files(session, [folder])


def join_papers(session: Session, first: str, second: str) -> None:
    from appraise._review.records.duplicates import merge_records
    from appraise._review.screening.decisions import CONFLICTS, status
    from appraise._review.sharing.conflicts import all_conflicts

    review = session.review
    before = {conflict.identity for conflict in all_conflicts(review)}
    merge_records(review, first, second)
    clashes = [c for c in all_conflicts(review) if c.identity not in before]
    if clashes or status(review, review.paper_of(first)) in CONFLICTS:
        session.message.say(
            "The two records had different work on them, and all of it is kept. Choose under "
            "Papers ▸ Conflicts for screening, and under Consensus for the rest.",
            "caution",
        )
