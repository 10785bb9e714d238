"""Building QALYs from utilities, from EQ-5D answers, or from the QALYs of each period."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QStackedWidget, QWidget

from analysis._door import (
    Specification,
    answer_columns,
    effect_weights,
    find_answers,
    score_names,
)
from appraise._errors import InputError
from appraise._review.extraction.values import typed_number
from appraise.gui._reanalysis.answers_table import AnswersTable
from appraise.gui._reanalysis.column_table import ColumnTable
from appraise.gui._reanalysis.follow_up import Ending
from appraise.gui._widgets.basics import Choice, column, form_layout, frame, line_edit, row
from appraise.gui._widgets.searching import SearchedChoice

_MONTH = "Month measured"
_ENDS = "Month it ends"
_UTILITIES, _ANSWERS, _PERIODS = range(3)


class EffectBuilder(QWidget):
    def __init__(
        self, names: Sequence[str], repeats: Sequence[str], built: Specification, data: Path
    ) -> None:
        super().__init__()
        self._utilities = ColumnTable([*names, *repeats], built.utilities, _MONTH)
        self._utilities.fill(_MONTH, dict(zip(built.utilities, built.utility_months, strict=False)))
        self._answers = AnswersTable(names, built, data)
        self._total = SearchedChoice("Total", [(None, "None"), *((name, name) for name in names)])
        self._total.set_value(built.effect)
        total = form_layout(("A total to use where parts are missing", self._total))
        self._pages = QStackedWidget()
        self._pages.addWidget(frame(column(self._utilities, total, grow=self._utilities)))
        self._pages.addWidget(self._answers)
        self._periods = ColumnTable([*names, *repeats], built.effect_parts, _ENDS)
        self._periods.fill(_ENDS, dict(zip(built.effect_parts, built.effect_months, strict=False)))
        self._pages.addWidget(self._periods)
        self._kind = Choice(
            "The file has",
            enumerate(
                (
                    "A utility for each visit",
                    "The five EQ-5D answers of each visit",
                    "The QALYs, or other effect, of each period",
                )
            ),
        )
        self._kind.currentIndexChanged.connect(self._pages.setCurrentIndex)
        if built.effect_parts:
            self._kind.set_value(_PERIODS)
        elif built.eq5d or (not built.utilities and len(find_answers(names)) > 1):
            self._kind.set_value(_ANSWERS)
        self._discount = line_edit("Discount", "0", f"{built.discount_effect:g}")
        self._deaths = Ending()
        self._deaths.offer(names)
        self._deaths.set_value(vars(built))
        below = form_layout(
            (
                "Did anyone die? The month of death is in",
                row(self._deaths.choice, self._deaths.more, grow=self._deaths.choice),
            ),
            ("Discount after the first year (% a year)", self._discount),
        )
        top = form_layout(("The file has", self._kind))
        self.setLayout(column(top, self._pages, below, grow=self._pages))

    def options(self) -> dict[str, object]:
        if self._kind.value() == _ANSWERS:
            options = self._answers.options()
        elif self._kind.value() == _PERIODS:
            months = self._periods.numbers(_ENDS)
            options = {
                "effect_parts": sorted(months, key=lambda name: months[name]),
                "effect_months": sorted(months.values()),
            }
        else:
            months = self._utilities.numbers(_MONTH)
            options = {
                "effect": self._total.value(),
                "utilities": sorted(months, key=lambda name: months[name]),
                "utility_months": sorted(months.values()),
            }
        options["discount_effect"] = typed_number(self._discount.text() or "0", "The discount rate")
        spec = Specification.from_dict(options)
        if not (spec.utility_months or spec.effect_months):
            raise InputError("Choose the answers of at least two visits.")
        answer_columns(spec)
        effect_weights(replace(spec, utilities=spec.utilities or score_names(spec)))
        if self._deaths.choice.value() is None:
            raise InputError(
                "Say whether anyone died. Otherwise the dead would be taken as alive, and their "
                "later visits imputed."
            )
        return options | dict.fromkeys(Ending.options) | self._deaths.value()
