"""The proposals for the field at work, each beside a picture of what is printed."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from appraise._pdf.proposing.proposal import Proposal
from appraise._review.appraisal.evidence import shown_text
from appraise._review.extraction.cells import cell_text
from appraise._review.extraction.form import Field
from appraise.gui._pdf.clipping import Clipping
from appraise.gui._pdf.document import as_marks
from appraise.gui._pdf.reader import Reader
from appraise.gui._widgets.basics import button, column, label, list_box, row, tip

_ROWS_IN_SIGHT = 3


class Offers(QWidget):
    def __init__(self, reader: Reader, accept: Callable[[Proposal], None]) -> None:
        super().__init__()
        self._reader, self._accept = reader, accept
        self.proposals: Sequence[Proposal] = ()
        self.list, self._clipping = list_box("Proposals"), Clipping(340)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setStyleSheet("QListWidget::item { padding: 1px 4px; }")
        self.list.currentRowChanged.connect(self._show_current)
        self.list.itemClicked.connect(self.reveal)
        self.list.itemDoubleClicked.connect(self.accept_current)
        self._about = label(kind="small")
        use = button("Accept", self.accept_current, name="Accept the proposal (Alt+Y)")
        use.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        keys = label(
            "Proposals. Alt+1–9 accept · Alt+S show the next · Alt+0 none of these", "small"
        )
        self.setLayout(column(keys, self.list, row(self._clipping, None, use), self._about, gap=3))

    def offer(self, field: Field, proposals: Sequence[Proposal]) -> None:
        if proposals != self.proposals:
            self.proposals = proposals
            self.list.clear()
            for number, one in enumerate(proposals, 1):
                marks = " ⚠" * bool(one.doubt) + "  ✓ fits the ICER" * bool(one.remark)
                where = f"p. {one.page + 1} · {shown_text(one.where)}"
                self.list.addItem(f"{number}   {cell_text(field, one.values)}{marks}\n{where}")
                self.list.item(number - 1).setToolTip(tip(shown_text(one.text)))
            rows = min(len(proposals), _ROWS_IN_SIGHT + 0.4)
            self.list.setFixedHeight(round(rows * self.list.sizeHintForRow(0)) + 6)
            self.list.setCurrentRow(0)
        self.setVisible(bool(proposals))

    @property
    def current(self) -> Proposal | None:
        place = self.list.currentRow()
        return self.proposals[place] if 0 <= place < len(self.proposals) else None

    def _show_current(self) -> None:
        if one := self.current:
            self._clipping.show_marks(
                self._reader.document(one.document), as_marks(one.figure_boxes)
            )
            self._about.setText(about := " ".join(filter(None, [one.doubt, one.remark])))
            self._about.setVisible(bool(about))

    def reveal(self) -> None:
        if (one := self.current) and self._reader.show_document(one.document):
            self._reader.pages.mark("current", as_marks(one.boxes))
            self._reader.pages.reveal(as_marks(one.boxes))

    def show_next(self) -> None:
        """Shows the next proposal in the PDF.

        The first press shows the first, unless that is in sight already.
        """
        if one := self.current:
            if self._reader.pages.is_in_sight(as_marks(one.boxes)):
                self.list.setCurrentRow((self.list.currentRow() + 1) % len(self.proposals))
            self.reveal()

    def accept(self, place: int) -> None:
        if place < len(self.proposals):
            self._accept(self.proposals[place])

    def accept_current(self) -> None:
        if self.current:
            self._accept(self.current)
