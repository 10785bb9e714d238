"""The manual, read from the pages that ship with the application."""

import re
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextCursor, QTextTable
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from appraise.gui._widgets.basics import list_box, row

_PICTURE_WIDTH = 740
_PAGE_OF_VIEW = {
    "": "tutorial.md",
    "Overview": "tutorial.md",
    "Protocol": "manuscript.md",
    "Papers": "screening.md",
    "Consensus": "team.md",
    "Reports": "manuscript.md",
    "Reanalysis": "reanalysis.md",
    "Synthesis": "synthesis.md",
}


def manual_folder() -> Path:
    """Installed, the manual is inside the package; in a checkout it is beside it."""
    package = Path(__file__).parents[1]
    return package / "docs" if (package / "docs").is_dir() else package.parent / "docs"


def _fit_picture(cursor: QTextCursor) -> None:
    """Narrows a paragraph that is a picture, which would otherwise be as wide as a whole window."""
    cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
    if (picture := cursor.charFormat().toImageFormat()).isValid():
        picture.setWidth(_PICTURE_WIDTH)
        cursor.setCharFormat(picture)
        shape = cursor.blockFormat()
        shape.setLineHeight(100, shape.LineHeightTypes.ProportionalHeight.value)
        cursor.setBlockFormat(shape)


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Appraise manual")
        index = (manual_folder() / "index.md").read_text("utf-8")
        self._pages = {file: title for title, file in re.findall(r"\[(.+?)\]\((\S+\.md)\)", index)}
        self.contents = list_box("Pages", self._pages.values())
        self.text = QTextBrowser(openLinks=False)
        self.contents.setFixedWidth(230)
        self.contents.currentRowChanged.connect(self._show_page)
        self.text.setAccessibleName("Manual")
        self.text.setSearchPaths([str(manual_folder())])
        self.text.anchorClicked.connect(self._follow)
        self.setLayout(row(self.contents, self.text, margin=12))
        self.resize(1080, 680)

    def open_for(self, view: str) -> None:
        self._follow(QUrl(_PAGE_OF_VIEW.get(view, "scoring.md")))
        self.show()
        self.raise_()

    def _follow(self, address: QUrl) -> None:
        if address.path() in self._pages:
            self.contents.setCurrentRow(list(self._pages).index(address.path()))

    def _show_page(self, number: int) -> None:
        self.text.setMarkdown((manual_folder() / list(self._pages)[number]).read_text("utf-8"))
        document = self.text.document()
        document.setDocumentMargin(20)
        edit = QTextCursor(document)
        edit.beginEditBlock()  # Or the page would be laid out again for each cell of its tables.
        block = document.begin()
        while block.isValid():
            shape, cursor = block.blockFormat(), QTextCursor(block)
            shape.setLineHeight(118, shape.LineHeightTypes.ProportionalHeight.value)
            if shape.headingLevel():
                shape.setTopMargin(18)
                shape.setBottomMargin(6)
            cursor.setBlockFormat(shape)
            _fit_picture(cursor)
            block = block.next()
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setCellPadding(4)
                grid.setBorderCollapse(True)
                grid.setBorderBrush(self.palette().mid())
                table.setFormat(grid)
        edit.endEditBlock()
