"""Any paper's PDF, in a window of its own."""

from PySide6.QtWidgets import QDialog, QPushButton

from appraise._review.records.papers import listed_as
from appraise.gui._pdf.reader import Reader
from appraise.gui._session import Session
from appraise.gui._widgets.basics import column


def view_pdf(session: Session, paper: str) -> None:
    dialog, reader = QDialog(session.window), Reader(session)
    dialog.setWindowTitle(listed_as(session.review.paper(paper)))
    dialog.setLayout(column(reader))
    for control in reader.findChildren(QPushButton):
        control.setAutoDefault(False)  # Enter belongs to the search.
    reader.add_shortcuts(dialog)

    def follow() -> None:
        reader.show_paper(paper)

    follow()
    session.changed.connect(follow)
    dialog.resize(860, session.window.height())
    dialog.exec()
    session.changed.disconnect(follow)
    reader.close_documents()
    dialog.deleteLater()
