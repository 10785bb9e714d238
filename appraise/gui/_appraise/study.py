"""What is extracted from a paper, its published result corrected, and its history."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from appraise._review.extraction.fields import (
    CHARACTERISTICS,
    FIELDS,
    Field,
    published_figures,
    set_field,
)
from appraise._review.records.papers import fact
from appraise._review.sharing.copies import visible_history
from appraise.gui._drafts import Draft
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    column,
    form_layout,
    label,
    line_edit,
    list_box,
    row,
    scrolling,
)
from appraise.gui._widgets.document import Blocks
from appraise.gui._widgets.message import Message

_PUBLISHED_ROWS = [
    *(
        {
            name: f"Incremental {name}",
            f"{name}_se": "Standard error",
            f"{name}_lower": "Or 95% limits: lower",
            f"{name}_upper": "Upper",
        }
        for name in ("cost", "effect")
    ),
    {
        "clusters_control": "Control clusters",
        "clusters_treatment": "Treatment clusters",
        "patients": "Patients in all",
        "size_variation": "Sizes: SD ÷ mean",
    },
    {"correlation": "Correlation of increments", "currency": "Currency", "wtp": "Threshold"},
]


class PaperPanel(QWidget):
    def show_paper(self, paper: str) -> None:
        raise NotImplementedError


class _Extraction(PaperPanel):
    """Each value is saved on leaving its box."""

    def __init__(self, session: Session, fields: Sequence[Field]) -> None:
        super().__init__()
        self._session, self._paper = session, ""
        self._boxes: dict[str, Choice | QLineEdit] = {}
        self._messages = {field.name: Message() for field in fields}
        for field in fields:
            box: Choice | QLineEdit
            if field.choices:
                box = Choice(field.label, [("", "Not extracted"), *((c, c) for c in field.choices)])
                box.activated.connect(partial(self._save, field.name))
            else:
                box = line_edit(field.label)
                box.editingFinished.connect(partial(self._save, field.name))
                box.returnPressed.connect(partial(box.setModified, True))  # To try a draft again.
            self._boxes[field.name] = box
        session.flushing.connect(self._flush)

    def _flush(self) -> None:
        for name, box in self._boxes.items():
            if isinstance(box, QLineEdit):
                self._save(name)

    def _save(self, name: str, _: int = 0) -> None:
        box = self._boxes[name]
        if isinstance(box, QLineEdit):
            if not box.isModified():
                return
            box.setModified(False)
        text = box.text() if isinstance(box, QLineEdit) else box.value()
        self._session.save_typed(
            Draft(self._paper, name, FIELDS[name].label, text),
            partial(set_field, self._session.review, self._paper, name, text),
            self._messages[name],
        )

    def show_paper(self, paper: str) -> None:
        session = self._session
        if paper != self._paper:
            self._flush()
            left = filter(None, (session.drafts.get(self._paper, name) for name in self._boxes))
            if lines := [f"Not saved, but kept in its box. {session.describe(d)}" for d in left]:
                session.message.say("\n".join(lines), "caution")
        self._paper = paper
        for name, box in self._boxes.items():
            value, draft = fact(session.review, paper, name), session.drafts.get(paper, name)
            self._messages[name].say(f"Not saved. {draft.reason}" if draft else "", "error")
            if isinstance(box, Choice):
                box.set_value(draft.text if draft else value)
            elif not box.isModified():
                saved = f"{value:.15g}" if isinstance(value, int | float) else value or ""
                box.setText(draft.text if draft else saved)


class StudyPanel(_Extraction):
    def __init__(self, session: Session) -> None:
        super().__init__(session, CHARACTERISTICS)
        about = label(
            "Shared by all reviewers. Leave empty what the paper does not report.", "muted"
        )
        form = form_layout(
            *(
                (f.label, column(self._boxes[f.name], self._messages[f.name]))
                for f in CHARACTERISTICS
            )
        )
        self.setLayout(column(scrolling(column(about, form, None, gap=12, margin=14))))


class PublishedPanel(_Extraction):
    def __init__(self, session: Session) -> None:
        super().__init__(session, [FIELDS[name] for names in _PUBLISHED_ROWS for name in names])
        about = (
            "If the paper ignored clustering, enter its increments (treatment minus control) to "
            "see below how its conclusion depends on the ICC."
        )
        self._lacking, self.blocks = Message(), Blocks(session)
        fields = column()
        for names in _PUBLISHED_ROWS:
            line = row()
            for name, heading in names.items():
                line.addLayout(
                    column(label(heading, "small", wrap=False), self._boxes[name], gap=1), 1
                )
            fields.addLayout(column(line, *(self._messages[name] for name in names), gap=3))
        parts = label(about, "muted"), fields, self._lacking, self.blocks, None
        self.setLayout(column(scrolling(column(*parts, gap=12, margin=14))))

    def show_paper(self, paper: str) -> None:
        super().show_paper(paper)
        blocks, lacking = [], ""
        if figures := published_figures(self._session.review, paper):
            from analysis._door import (
                AnalysisError,  # The statistics are slow to import.
                Published,
            )
            from appraise._presentation.reanalysis.published import correction_blocks

            try:
                blocks = correction_blocks(Published.from_dict(figures))
            except AnalysisError as error:
                lacking = str(error)
        self._lacking.say(lacking)
        self.blocks.show_blocks(blocks)


class HistoryPanel(PaperPanel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.entries = session, list_box("History of this paper")
        self.entries.setWordWrap(True)
        self.setLayout(column(self.entries, margin=10))

    def show_paper(self, paper: str) -> None:
        self.entries.clear()
        for entry in visible_history(self._session.review, paper):
            when = datetime.fromisoformat(str(entry["at"])).astimezone()
            self.entries.addItem(f"{when:%d %b %Y, %H:%M} · {entry['who']}\n{entry['what']}")
