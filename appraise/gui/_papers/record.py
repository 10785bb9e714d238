"""One record to read: its title, citation and abstract."""

import html
from dataclasses import replace
from urllib.parse import quote

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from appraise._review import Review
from appraise._review.records.duplicates import duplicates_of, kept_for, why_joined
from appraise._review.records.papers import citation
from appraise._review.screening.decisions import FULL_TEXT, Status, status, verdict
from appraise._review.screening.highlighting import pieces, sections_in
from appraise._review.screening.remarks import seen_remarks
from appraise._text import plural, shortened
from appraise.gui._theme import colours
from appraise.gui._widgets.basics import button, column, label, literal, row, scrolling


def standing(review: Review, paper: str) -> str:
    if kept := kept_for(review, paper):
        return f"A duplicate of no. {review.paper(kept).position}. {why_joined(review, paper)}."
    if status(review, paper) is Status.EXCLUDED:
        return f"Excluded. {verdict(review, paper, FULL_TEXT).reason}."
    copies = duplicates_of(review, paper)
    return (
        f"{plural(len(copies), 'duplicate was', 'duplicates were')} merged into it."
        if copies
        else ""
    )


def _marked(review: Review, text: str) -> str:
    """Words against are underlined too, so that colour is not the only sign."""
    palette, settings = colours(), review.settings()
    words = settings.words_for, settings.words_against
    styles = {
        True: f"background-color:{palette.wash}; color:{palette.yes}; font-weight:600",
        False: f"background-color:{palette.caution}; color:{palette.no}; text-decoration:underline",
    }
    escaped = ((html.escape(piece), is_for) for piece, is_for in pieces(text, *words))
    return "".join(
        piece if is_for is None else f'<span style="{styles[is_for]}">{piece}</span>'
        for piece, is_for in escaped
    )


def _abstract(review: Review, text: str) -> str:
    parts = (
        (heading and f"<b>{html.escape(heading)}:</b> ") + _marked(review, body)
        for heading, body in sections_in(shortened(text, 20_000))
    )
    return "".join(f'<p style="line-height:115%">{part}</p>' for part in parts)


def _remarks(review: Review, paper: str, with_own: bool) -> str:
    rows = [row for row in seen_remarks(review, paper) if with_own or row.reviewer != review.me]
    tags = sorted({str(row.value) for row in rows if row.tag})
    notes = [f"{review.name_of(row.reviewer)}: {row.value}" for row in rows if not row.tag]
    return "\n".join([*([f"Tags: {', '.join(tags)}"] if tags else []), *notes])


class RecordView(QWidget):
    def __init__(self, large: bool = False) -> None:
        super().__init__()
        self._is_large, self._shown, self._doi = large, "", ""
        self.title = label(kind="title" if large else "strong", selectable=True)
        self._citation = label(kind="muted", selectable=True)
        self._link = button("", self._open_doi, "link", "Open its DOI in the browser")
        self._link.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._remarks = label(kind="section", selectable=True)
        self._abstract = label(kind="reading" if large else "", selectable=True)
        for words in (self.title, self._abstract):
            words.setTextFormat(Qt.TextFormat.RichText)
        about = column(self._citation, row(self._link, None), self._remarks, gap=2)
        parts = self.title, about, self._abstract, None
        self.area = scrolling(column(*parts, gap=12 if large else 4, margin=14 * large))
        self.area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.area.setAccessibleName("Abstract")
        self.setLayout(column(self.area))

    def _open_doi(self) -> None:
        QDesktopServices.openUrl(QUrl(f"https://doi.org/{quote(self._doi)}"))

    def show_paper(self, review: Review, paper: str, remark: str = "") -> None:
        whole = review.paper(paper)
        self.title.setText(_marked(review, shortened(whole.title, 2000) or "Untitled"))
        self._citation.setText(" ".join(filter(None, [citation(replace(whole, doi="")), remark])))
        self._abstract.setText(_abstract(review, whole.abstract) or "This record has no abstract.")
        self._show_more(whole.doi, _remarks(review, paper, with_own=not self._is_large))
        if paper != self._shown:
            self._shown = paper
            self.area.verticalScrollBar().setValue(0)

    def _show_more(self, doi: str, remarks: str) -> None:
        self._doi = doi
        self._link.setText(literal(shortened(f"doi:{doi}", 70)))
        self._link.setVisible(bool(doi))
        self._remarks.setText(remarks)
        self._remarks.setVisible(bool(remarks))

    def say(self, text: str) -> None:
        self.title.clear()
        self._citation.setText(text)
        self._abstract.clear()
        self._show_more("", "")
