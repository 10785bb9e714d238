"""Saying how patients' follow-up ended: who died, and who was censored."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QWidget

from analysis._door import Specification
from appraise._errors import InputError
from appraise.gui._reanalysis.fields import Compound, OptionField, Pick, PickName
from appraise.gui._widgets.basics import button, column
from appraise.gui._widgets.dialogs import ask

_NOBODY, _CENSORED = ("nobody",), ("censored",)
_WAYS = {
    "not_censored": "Everyone was followed to the end, or until they died",
    "follow_up": "The file has each patient's time under follow-up, and whether they died",
    "censored_month": "The file has a month of death and a month of censoring",
}
_UNITS = ("months", "years", "weeks", "days")


class Ending(Compound):
    """Most trials need only the month of death. Censoring is behind the button."""

    options = (
        *("death_month", "nobody_died", "censored_month", "not_censored"),
        *("follow_up", "died", "follow_up_unit"),
    )

    def __init__(self) -> None:
        about = "The column of the month in which a patient died, empty for the living."
        more = button("More…", self.ask, name="Allow for follow-up that ended early (censoring)")
        self.more = more
        super().__init__("Month of death", [], more, about=about)
        self._censoring: dict[str, object] = {}
        self._not_censored = False
        self.offer([])

    def offer(self, names: Sequence[str]) -> None:
        self._names = list(names)
        time = self._censoring.get("follow_up") or self._censoring.get("censored_month")
        censored = [(_CENSORED, f"With censoring: {time}")] if time else []
        self.choice.offer(
            [(None, "Not stated"), (_NOBODY, "Nobody died"), *censored, *((n, n) for n in names)]
        )

    def value(self) -> dict[str, object]:
        if (chosen := self.choice.value()) == _CENSORED:
            return dict(self._censoring)
        nobody = chosen == _NOBODY
        return {
            "death_month": None if nobody else chosen,
            "nobody_died": nobody,
            "not_censored": self._not_censored,
        }

    def set_value(self, value: Mapping[str, object]) -> None:
        is_censored = bool(value.get("follow_up") or value.get("censored_month"))
        self._not_censored = bool(value.get("not_censored")) and not is_censored
        self._censoring = (
            {option: value.get(option) for option in self.options} if is_censored else {}
        )
        month = value.get("death_month")
        self.offer(self._names if month in (None, *self._names) else [*self._names, str(month)])
        said = month or (_NOBODY if value.get("nobody_died") else None)
        self.choice.set_value(_CENSORED if is_censored else said)

    def ask(self, proposed: Mapping[str, object] = {}) -> None:
        form = _CensoringForm(self._names, Specification.from_dict(self.value() | dict(proposed)))
        about = (
            "If follow-up ended early for some living patients, their costs and effects are "
            "censored. Allowing for that needs both to be built from periods or visits, with their "
            "months."
        )
        if ask(
            self.more,
            "Censoring",
            about,
            form,
            "Use these",
            lambda: self.set_value(form.options()),
            620,
        ):
            self.edited.emit()


class _CensoringForm(QWidget):
    def __init__(self, names: Sequence[str], given: Specification) -> None:
        super().__init__()
        self._way = Pick("Follow-up", _WAYS.items())
        self._way.set_value(next((way for way in _WAYS if getattr(given, way)), "follow_up"))
        self._fields: dict[str, OptionField] = {
            "follow_up": PickName("Time followed", "Choose…"),
            "follow_up_unit": Pick(
                "That time is in", [(None, "Choose…"), *((u, u.capitalize()) for u in _UNITS)]
            ),
            "died": PickName("Died (1 or yes)", "Nobody died"),
            "censored_month": PickName("Month censored", "Choose…"),
            "death_month": PickName("Month died", "Nobody died"),
        }
        for option, field in self._fields.items():
            if isinstance(field, PickName):
                field.offer(names)
            if option != "follow_up_unit" or given.died or given.nobody_died:
                field.set_value(getattr(given, option))
        self.setLayout(column(self._way, *self._fields.values(), None, gap=6))
        self._way.edited.connect(self._adapt)
        self._adapt()

    def _wanted(self) -> tuple[str, ...]:
        """The fields of the chosen way. Only the last may be left empty."""
        return {
            "follow_up": ("follow_up", "follow_up_unit", "died"),
            "censored_month": ("censored_month", "death_month"),
        }.get(self._way.value(), ("death_month",))

    def _adapt(self) -> None:
        for option, field in self._fields.items():
            field.setVisible(option in self._wanted())

    def options(self) -> dict[str, object]:
        *needed, deaths = self._wanted()
        options = {option: self._fields[option].value() for option in self._wanted()}
        if lacking := [self._fields[option].name for option in needed if not options[option]]:
            raise InputError(f"Fill in “{lacking[0]}”.")
        return options | {"nobody_died": not options[deaths], "not_censored": not needed}
