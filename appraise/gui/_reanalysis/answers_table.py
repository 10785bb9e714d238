"""The EQ-5D answers of each visit, and the values with which they are scored."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from analysis._door import AnswersAtVisit, Specification, answer_columns, find_answers, value_sets
from appraise._errors import InputError
from appraise._readers.sources import source_name
from appraise._readers.unit_costs import read_side_table
from appraise._review.extraction.values import typed_number
from appraise.gui._reanalysis.cost_dialog import SHEETS
from appraise.gui._reanalysis.fields import PickName, TypedOption, word_list
from appraise.gui._widgets.basics import Choice, button, column, label, line_edit, row, scrolling
from appraise.gui._widgets.dialogs import ask_file
from appraise.gui._widgets.searching import SearchedChoice

_DIMENSIONS = ("Mobility", "Self-care", "Activities", "Pain", "Anxiety")


class AnswersTable(QWidget):
    def __init__(self, names: Sequence[str], built: Specification, data: Path) -> None:
        super().__init__()
        self._names, self._data = names, data
        self._grid, self._visits = QGridLayout(), list[tuple[QLineEdit, list[Choice]]]()
        self._grid.setVerticalSpacing(3)
        for place, heading in enumerate(("Month", *_DIMENSIONS)):
            self._grid.addWidget(label(heading, "small", wrap=False), 0, place)
        given = list(map(AnswersAtVisit, answer_columns(built), built.utility_months))
        for visit in given or find_answers(names) or [AnswersAtVisit((), None)] * 2:
            self._add_visit(visit)
        sets = {name: known.label for name, known in value_sets().items()}
        own_file = button("From a file…", self._ask_values, name="Use a file of states and values")
        self._values = PickName("Value set", "Choose…", own_file, words=sets)
        self._values.offer(sorted(sets, key=lambda name: sets[name]))
        self._of_file = {
            "value_column": PickName("Its values are in", "Find out from the file"),
            "eq5d_age": PickName("Patient's age", "The values do not differ by age"),
            "eq5d_sex": PickName("Patient's sex", "The values do not differ by sex"),
        }
        self._codes = TypedOption(
            "Other answers", "Such as 9=missing. You are asked if any occur", word_list
        )
        for option in ("eq5d_age", "eq5d_sex"):
            self._of_file[option].offer(names)
        fields = {"value_set": self._values, **self._of_file, "eq5d_codes": self._codes}
        for option, field in fields.items():
            field.set_value(getattr(built, option))
        self._values.edited.connect(self._adapt)
        add = button("Add a visit", lambda: self._add_visit(AnswersAtVisit((), None)), "link")
        area = scrolling(column(self._grid, row(add, None), None, margin=10), "card")
        area.setMinimumHeight(170)
        self.setLayout(column(area, *fields.values(), gap=6, grow=area))
        self._adapt()

    def _add_visit(self, visit: AnswersAtVisit) -> None:
        number = len(self._visits) + 1
        month = line_edit(f"Month of visit {number}")
        month.setFixedWidth(64)
        month.setText("" if visit.month is None else f"{visit.month:g}")
        offered = [(None, "None"), *((name, name) for name in self._names)]
        answers: list[Choice] = [
            SearchedChoice(f"{d} at visit {number}", offered) for d in _DIMENSIONS
        ]
        for choice, name in zip(answers, visit.columns, strict=False):
            choice.offer(dict.fromkeys([*offered, (name, name)]))
            choice.set_value(name)
        for place, widget in enumerate((month, *answers)):
            self._grid.addWidget(widget, number, place)
        self._visits.append((month, answers))

    def _is_own_file(self) -> bool:
        return self._values.value() not in (None, *value_sets())

    def _adapt(self) -> None:
        for field in self._of_file.values():
            field.setVisible(self._is_own_file())

    def _ask_values(self) -> None:
        if path := ask_file(self, "Open a table of EQ-5D states and values", SHEETS):
            with self._values.message.catching():
                columns = read_side_table(path, None, None).frame.columns
                self._of_file["value_column"].offer(list(columns))
                self._values.set_value(source_name(self._data, path))
                self._adapt()

    def options(self) -> dict[str, object]:
        visits = []
        for number, (month, answers) in enumerate(self._visits, 1):
            columns = [choice.value() for choice in answers]
            if all(columns):
                visits.append((typed_number(month.text(), f"The month of visit {number}"), columns))
            elif any(columns):
                raise InputError(f"Choose all five answers of visit {number}, or none of them.")
        if self._values.value() is None:
            raise InputError("Choose the value set with which to score the answers.")
        visits.sort()
        of_file = self._of_file if self._is_own_file() else {}
        return {
            "eq5d": [name for _, columns in visits for name in columns],
            "utility_months": [month for month, _ in visits],
            "value_set": self._values.value(),
            "eq5d_codes": self._codes.value(),
            **{option: field.value() for option, field in of_file.items()},
        }
