"""Asking for a file, or for a few values."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QLabel, QLayout, QWidget

from appraise.gui._preferences import preference, remember
from appraise.gui._widgets.basics import Action, button, column, label, row
from appraise.gui._widgets.message import Message

ANY_FILE = "All files (*)"


def ask(
    parent: QWidget,
    title: str,
    about: str,
    content: QWidget | QLayout | None,
    verb: str,
    action: Action,
    width: int = 480,
) -> bool:
    """Shows a dialog whose button runs `action`, and returns whether it was run.

    The dialog stays open, with the reason, until `action` succeeds or the user gives up.
    """
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    message = Message()

    def submit() -> None:
        with message.catching():
            action()
            dialog.accept()

    confirm, cancel = button(verb, submit, "primary"), button("Cancel", dialog.reject)
    confirm.setDefault(True)
    parts = [label(title, "heading"), label(about, "muted") if about else None, content, message]
    shown = [part for part in parts if part is not None]
    dialog.setLayout(column(*shown, row(None, cancel, confirm), gap=12, margin=18, grow=content))
    if isinstance(content, QLabel):
        confirm.setFocus()
    dialog.setMinimumWidth(width)
    dialog.ensurePolished()
    height = min(dialog.heightForWidth(width), parent.screen().availableGeometry().height() - 90)
    dialog.resize(width, max(height, dialog.minimumSizeHint().height()))
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return accepted


def _file_dialog(parent: QWidget, title: str, mode: QFileDialog.FileMode) -> QFileDialog:
    dialog = QFileDialog(parent, title, preference("folder", str(Path.home())))
    dialog.setFileMode(mode)
    return dialog


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        remember("folder", str(paths[0].parent))
    return paths


def ask_files(parent: QWidget, title: str, kinds: str, several: bool = True) -> list[Path]:
    modes = QFileDialog.FileMode
    dialog = _file_dialog(parent, title, modes.ExistingFiles if several else modes.ExistingFile)
    dialog.setNameFilters(list(dict.fromkeys([kinds, ANY_FILE])))
    return _chosen(dialog)


def ask_file(parent: QWidget, title: str, kinds: str) -> Path | None:
    return next(iter(ask_files(parent, title, kinds, several=False)), None)


def ask_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return next(iter(_chosen(dialog)), None)


def ask_target(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], may_replace: bool = True
) -> Path | None:
    """`kinds` names each extension, the usual one first. The dialog asks before replacing."""
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.AnyFile)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not may_replace)
    suffixes = {f"{words} (*{suffix})": suffix for suffix, words in kinds.items()}
    dialog.setNameFilters(list(suffixes))
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(name + next(iter(kinds)))
    path = next(iter(_chosen(dialog)), None)
    if path and path.suffix.lower() not in kinds:
        # A name with a full stop in it gets no extension from the dialog.
        whole = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
        return path if whole.exists() else whole
    return path
