"""A window for text that is too long to show in place."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from appraise.gui._widgets.basics import button, column, row


def text_box(name: str, lines: Sequence[str]) -> QPlainTextEdit:
    text = QPlainTextEdit("\n".join(lines), readOnly=True, tabChangesFocus=True)
    text.setAccessibleName(name)
    return text


def show_lines(parent: QWidget, title: str, lines: Sequence[str]) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    text = text_box(title, lines)
    dialog.setLayout(column(text, row(None, button("Close", dialog.accept)), margin=16))
    dialog.resize(760, 480)
    dialog.exec()
    dialog.deleteLater()
