"""The status bar: what was last saved, and the progress of slow work."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QProgressBar, QStatusBar

from appraise._text import shortened
from appraise.gui._background import Background
from appraise.gui._widgets.basics import button, frame, label, row

if TYPE_CHECKING:
    from appraise._review import Review

_STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self, jobs: Background) -> None:
        super().__init__(sizeGripEnabled=False)
        self._jobs = jobs
        self._saved, self._doing = label(kind="small", wrap=False), label(wrap=False)
        self._saved.setIndent(8)
        self._saved.setMinimumWidth(1)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedWidth(200)
        self._bar.setAccessibleName("Progress")
        cancel = button("Cancel", jobs.cancel, "link", "Cancel the work in progress (Esc)")
        self._work = frame(row(self._doing, self._bar, cancel))
        self.addWidget(self._saved, 1)
        self.addPermanentWidget(self._work)
        self._work.hide()
        jobs.changed.connect(self._follow_jobs)
        jobs.progressed.connect(self._show_progress)

    def _follow_jobs(self) -> None:
        self._work.setVisible(self._jobs.running is not None)

    def _show_progress(self, share: float, doing: str) -> None:
        self._doing.setText(shortened(doing, 60))
        self._bar.setMaximum(_STEPS if share else 0)
        self._bar.setValue(round(share * _STEPS))

    def show_saved(self, review: "Review | None") -> None:
        if review is None:
            text = ""
        elif review.file.rescue:
            text = "This file was replaced or moved. Nothing more is saved until it is reopened."
        elif not review.file.writable:
            text = "This file is read-only. File ▸ Save a copy makes one that can be changed."
        else:
            from appraise._review.sharing.visibility import described

            change = review.file.last_saved
            last = change.prefix + described(review, change) if change else ""
            text = (
                f"✓ Saved · {shortened(last, 110)}"
                if last
                else "Changes to the review are saved at once."
            )
        self._saved.setText(text)
