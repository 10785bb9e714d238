"""The page shown while no review is open."""

from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from appraise._text import shortened
from appraise.gui._files import ReviewFiles
from appraise.gui._preferences import recent_reviews
from appraise.gui._theme import ASSETS
from appraise.gui._widgets.basics import button, card, column, frame, label, refill, row
from appraise.gui._widgets.message import Message


class StartPage(QWidget):
    def __init__(self, files: ReviewFiles) -> None:
        super().__init__()
        self._files, self.message, self._recent = files, Message(closable=True), column(gap=2)
        logo = label(wrap=False)
        logo.setPixmap(QIcon(str(ASSETS / "appraise.svg")).pixmap(72, 72))
        purpose = "Review and reanalyse economic evaluations that use cluster randomised trials."
        name = column(label("Appraise", "hero"), label(purpose, "muted"), gap=2)
        choices = row(gap=14)
        for title, about, start in (
            (
                "Start a review",
                "A review is one file that holds its papers, PDFs, scores and analyses.",
                button("New review…", files.new, "primary"),
            ),
            (
                "Continue a review",
                "Open a review of yours, or the copy that a co-reviewer sent.",
                button("Open a review…", files.choose),
            ),
            (
                "Try the example",
                "Try everything on fictional papers and a synthetic trial.",
                button("Open the example", files.example),
            ),
        ):
            choices.addWidget(card(label(title, "heading"), label(about, "muted"), None, start), 1)
        page = frame(
            column(row(logo, name, gap=16, grow=name), self.message, choices, self._recent, gap=22)
        )
        page.setFixedWidth(780)
        self.setLayout(column(None, row(None, page, None), None))
        self.refresh()

    def refresh(self) -> None:
        self.message.hide()
        lines: list[QWidget] = [
            frame(
                row(
                    button(shortened(path.stem, 45), partial(self._files.open, path), "link"),
                    label(shortened(str(path.parent), 60), "small", wrap=False),
                    None,
                )
            )
            for path in recent_reviews()
        ]
        refill(self._recent, [label("Recent reviews", "strong"), *lines] if lines else [])
