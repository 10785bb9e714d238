"""The choices of an analysis, as a form. Its fields are named after the specification's."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLayout, QWidget

from analysis._door import (
    AT_RANDOM,
    CLUSTER_SIZE,
    ESTIMATORS,
    METHOD_OPTIONS,
    STRATEGIES,
    STRATEGY_OPTIONS,
    WITH_PERIODS,
    Specification,
    entries_for,
    estimator_of,
    find_answers,
)
from appraise._errors import Failure, InputError
from appraise._presentation.units import arm_name
from appraise._readers.preview import Preview
from appraise._readers.table import ReadOptions
from appraise._text import plural
from appraise.gui._reanalysis.baselines import baselines, worked_out
from appraise.gui._reanalysis.endpoints import EndpointField
from appraise.gui._reanalysis.fields import Answered, Compound, OptionField, Pick, PickName, Several
from appraise.gui._reanalysis.follow_up import Ending
from appraise.gui._reanalysis.options import FITS, main_fields, more_fields
from appraise.gui._reanalysis.sources import Sources
from appraise.gui._widgets.basics import Action, button, column, frame, label, scrolling

_READING = [option.name for option in fields(ReadOptions)]
_AT_FIRST = Specification(method="recommended").to_dict()
_VALUES = ("control", "treatment", "good_outcome")
"""The fields that offer a column's values, and not the columns."""
_OF_CENSORING = ("follow_up", "censored_month", "not_censored")


class ChoicesForm(QWidget):
    edited = Signal()

    def __init__(self, top: QWidget) -> None:
        super().__init__()
        self._preview: Preview | None = None
        self._unread: set[str] = set()
        main, more = main_fields(), more_fields()
        self.fields: dict[str, OptionField] = {
            n: f for part in (*main.values(), *more.values()) for n, f in part.items()
        }
        self._owners: dict[str, OptionField] = {
            option: field
            for name, field in self.fields.items()
            for option in (field.options if isinstance(field, Compound) else [name])
        }
        self._more = frame(_sections(more))
        self._toggle = button("", self._toggle_more, "link", "More options")
        self._set_further = label(kind="small")
        self._body = frame(column(_sections(main), self._toggle, self._set_further, self._more))
        self._area = scrolling(column(top, self._body, None, gap=6, margin=14))
        self.setLayout(column(self._area))
        self._show_more(False)
        for name, field in self.fields.items():
            field.edited.connect(partial(self._on_edit, name))
            if isinstance(field, EndpointField):
                field.built.connect(partial(self._on_built, name))
        self.set_choices({})

    def _show_more(self, shown: bool) -> None:
        self._more.setVisible(shown)
        self._set_further.setVisible(not shown)
        self._toggle.setText("▾ Fewer options" if shown else "▸ More options")

    def _toggle_more(self) -> None:
        self._show_more(self._more.isHidden())
        top = self._body.y() + self._toggle.y()
        QTimer.singleShot(50, self, lambda: self._area.verticalScrollBar().setValue(top))

    def _on_edit(self, name: str) -> None:
        if name == "arm":
            self._choose_arms()
        elif name in ("control", "treatment"):
            self._complete_pair(name)
        elif name == "effect":
            self.fields["good_outcome"].set_value(None)
        if name in ("effect", "lower_is_better"):
            self.fields["higher_is_better"].set_value(None)
        if name in ("cost", "effect"):
            self._offer_covariates()
        self._adapt()
        self.edited.emit()

    def _on_built(self, endpoint: str, others: dict[str, Any]) -> None:
        """Takes in an endpoint that was built from several columns.

        The analysis starts adjusted for the baseline values.
        """
        self._offer_covariates()
        empty = self._preview.mostly_empty if self._preview else []
        filled = [name for name in self.columns if name not in empty]
        wanted = baselines(filled, self._endpoints(), endpoint)
        self.change(**others, adjust=dict.fromkeys([*self.fields["adjust"].value(), *wanted]))
        self._on_edit(endpoint)

    @property
    def columns(self) -> list[str]:
        return self._preview.columns if self._preview else []

    def _endpoints(self) -> Specification:
        return Specification.from_dict(self.fields["cost"].value() | self.fields["effect"].value())

    def categories(self) -> list[str]:
        spec = self._endpoints()
        entries = entries_for(spec.cost_parts, spec.unit_cost_table)
        return list(dict.fromkeys(e.category for e in entries if e and e.category))

    def _offer_covariates(self) -> None:
        if self._preview is None:
            return  # A saved analysis keeps its own.
        names = [*self.columns, *worked_out(self.columns, self._endpoints()), CLUSTER_SIZE]
        for name, field in self.fields.items():
            if isinstance(field, Several) and name != "patient":
                field.offer(
                    self.categories() if name == "cost_categories" else list(dict.fromkeys(names))
                )

    def reveal(self, option: str) -> None:
        """Brings into sight a field that is under “More options”."""
        self._show_more(True)
        field = self._owners[option]
        QTimer.singleShot(50, self, lambda: self._area.ensureWidgetVisible(field, 0, 200))
        field.setFocus()

    def change(self, **values: Any) -> None:
        for option, value in values.items():
            field = self._owners[option]
            field.set_value(field.value() | values if isinstance(field, Compound) else value)
        self._adapt()
        self.edited.emit()

    def set_choices(self, given: Mapping[str, Any]) -> None:
        """Whatever is not given goes back to its default."""
        values = _AT_FIRST | asdict(ReadOptions()) | dict(given)
        values["patient"] = values["patient"] and values["patient"].split(",")
        for name, field in self.fields.items():
            if name == "fit":
                self._adapt()
            field.set_value(values if isinstance(field, Compound) else values[name])
        self._adapt()

    def show_file(self, preview: Preview | None, guess: bool, path: Path = Path()) -> None:
        """Offer the file's columns. With `guess`, roles still empty are filled in by name."""
        self._preview = preview
        columns = preview.columns if preview else []
        for name, field in self.fields.items():
            if name == "sheet" and isinstance(field, PickName):
                field.offer(preview.sheets if preview else [])
            elif isinstance(field, Sources):
                sheets = (
                    [sheet for sheet in preview.sheets if sheet != preview.sheet] if preview else []
                )
                field.offer(path, sheets)
            elif name in ("patient", "visit") and self.fields["visit"].value():
                continue  # These name columns as they were before the visits were put together.
            elif isinstance(field, Ending | Several) and name in ("deaths", "patient"):
                field.offer(columns)
            elif isinstance(field, EndpointField):
                field.offer(columns, preview.repeats if preview else [], path)
            elif isinstance(field, PickName) and name not in (*_VALUES, "encoding"):
                field.offer(columns)
        self._offer_covariates()
        if preview and guess:
            self._guess(preview)
        self._offer_arms()
        self._adapt()

    def _guess(self, preview: Preview) -> None:
        for role in ("cost", "effect"):
            if not any(self.fields[role].value().values()):
                self.fields[role].set_value({role: preview.guesses.get(role)})
        if self.fields["arm"].value() is None:
            for role in ("arm", "cluster"):
                self.fields[role].set_value(preview.guesses.get(role))
            self._choose_arms()

    def _levels(self) -> list[str]:
        return self._preview.levels.get(self.fields["arm"].value(), []) if self._preview else []

    def _offer_arms(self) -> None:
        for side in ("control", "treatment"):
            field = self.fields[side]
            assert isinstance(field, PickName)
            chosen = field.value()
            if side == "treatment":
                field.none = "All the other arms" if len(self._levels()) > 2 else "Choose…"
            field.offer(self._levels())
            field.set_value(chosen)

    @property
    def has_all_arms(self) -> bool:
        """Whether the frontier is wanted, as it is from the start with three arms or more."""
        return len(self._levels()) > 2 and self.fields["treatment"].value() is None

    def _choose_arms(self) -> None:
        control = self._preview and self._preview.controls.get(self.fields["arm"].value())
        self.fields["control"].set_value(None)
        self.fields["treatment"].set_value(None)
        self._offer_arms()
        self.fields["control"].set_value(control)
        self._complete_pair("control")

    def _complete_pair(self, chosen: str) -> None:
        levels, value = self._levels(), self.fields[chosen].value()
        if len(levels) == 2 and value in levels:
            other = "treatment" if chosen == "control" else "control"
            self.fields[other].set_value(levels[1 - levels.index(value)])

    def _adapt(self) -> None:
        """Show only the options that the chosen method and strategy read."""
        field = self.fields
        method = field["method"].value()
        estimator, strategy = ESTIMATORS[method], STRATEGIES[field["missing"].value()]
        field["method"].explain(estimator.about)
        field["missing"].explain(strategy.about)
        fit, adjust = field["fit"], field["adjust"]
        assert isinstance(fit, Pick)
        assert isinstance(adjust, Several)
        is_adjusted = field["adjust_cost"].value() or field["adjust_effect"].value()
        adjust.say_when_empty("See More options" if is_adjusted else "Nothing")
        fits = estimator_of(Specification(method=method, variances=field["variances"].value())).fits
        fit.choice.offer((name if n else None, FITS[name]) for n, name in enumerate(fits))
        self._unread = set(
            METHOD_OPTIONS - set(estimator.options) | STRATEGY_OPTIONS - set(strategy.options)
        )
        self._unread |= {"fit"} if len(estimator.fits) < 2 else set()
        self._unread |= self._beside_the_point()
        several_sheets = self._preview and len(self._preview.sheets) > 1
        for name in field:
            field[name].setVisible(
                name not in self._unread and not isinstance(field[name], Answered)
            )
        field["sheet"].setVisible(bool(several_sheets or field["sheet"].value()))
        is_guessed = self._preview and self._preview.guessed_encoding
        field["encoding"].setVisible(
            bool(is_guessed or field["encoding"].value() or not self._preview)
        )
        self._set_further.setText(self._further_choices())
        control, treatment = (
            field[f"{side}_name"].value() or field[side].value()
            for side in ("control", "treatment")
        )
        for name, parts in (("cost", "visits or parts"), ("effect", "utilities")):
            unchosen = not any(field[name].value().values())
            field[name].explain(f"Choose its column, or build it from {parts}." if unchosen else "")
        if (
            not any(field["effect"].value().values())
            and len(visits := find_answers(self.columns)) > 1
        ):
            field["effect"].explain(
                f"Build… scores the EQ-5D answers of {plural(len(visits), 'visit')}."
            )
        both = control is not None and treatment is not None
        words = f"Results are {arm_name(treatment)} minus {arm_name(control)}." if both else ""
        if self.has_all_arms:
            words = f"All {len(self._levels())} arms are compared. Choose one for just a pair."
        field["treatment"].explain(words)

    def _beside_the_point(self) -> set[str]:
        """The options that this trial's design and endpoints have no use for."""
        field, unread = self.fields, set[str]()
        design = field["design"].value()
        if not field["cluster"].value():
            unread |= {"nested", "design", "period", "estimand"}
        if design != "parallel":
            unread.add("nested")
        if design != "stepped-wedge" or not field["cluster"].value():
            unread.add("exposure")
        if design not in WITH_PERIODS:
            unread.add("period")
        endpoints = field["cost"].value() | field["effect"].value()
        is_qalys = bool(endpoints.get("utilities") or endpoints.get("eq5d"))
        is_built = is_qalys or endpoints.get("cost_parts") or endpoints.get("effect_parts")
        if not (is_built or any(map(field["deaths"].value().get, _OF_CENSORING))):
            unread.add("deaths")
        if not (is_qalys and STRATEGIES[field["missing"].value()].multiple):
            unread |= {"departure", "costs_depart", "utility_scales"}
        if field["departure"].value() == AT_RANDOM:
            unread.add("costs_depart")
        if self.has_all_arms:
            unread |= {"treatment_name", "subgroup"}
        if is_qalys:
            unread |= {
                name for name in ("lower_is_better", "effect_name") if not field[name].value()
            }
        if not self.categories():
            unread.add("cost_categories")
        good = field["good_outcome"]
        assert isinstance(good, PickName)
        values = self._preview.levels.get(endpoints.get("effect"), []) if self._preview else []
        chosen = good.value()
        good.offer(values)
        good.set_value(chosen)
        if len(values) != 2 and not chosen:
            unread.add("good_outcome")
        return unread

    def _further_choices(self) -> str:
        """A summary of what is set under “More options”, so that nothing shapes a result unseen."""
        names = [
            field.name.lower()
            for name, field in self.fields.items()
            if self._more.isAncestorOf(field)
            and name not in self._unread
            and field.differs_from(_AT_FIRST.get(name))
        ]
        return f"Options changed from their defaults: {'; '.join(names)}." if names else ""

    def _value(self, name: str) -> Any:
        try:
            return self.fields[name].value()
        except InputError as error:
            raise InputError(str(error), name) from error

    def reading(self) -> ReadOptions:
        values = {name: self._value(name) for name in _READING}
        values["patient"] = ",".join(values["patient"]) or None
        return ReadOptions(**values)

    def spec(self, wtp: float) -> Specification:
        options: dict[str, object] = {"wtp": wtp}
        for name, field in self.fields.items():
            if name not in (*_READING, *self._unread):
                options |= (
                    field.value() if isinstance(field, Compound) else {name: self._value(name)}
                )
        return Specification.from_dict(options)

    def clear_errors(self) -> None:
        for field in self.fields.values():
            field.message.hide()

    def show_failure(self, failure: Failure) -> bool:
        """Beside the option at fault, if the form has it."""
        field = self._owners.get(failure.option or "")
        if field is None or field.isHidden():
            return False
        if self._more.isAncestorOf(field):
            self._show_more(True)
        field.message.say(failure.message, "error")
        QTimer.singleShot(50, self, lambda: self._area.ensureWidgetVisible(field.message, 0, 90))
        return True

    def _reply(self, values: dict[str, object]) -> None:
        ending = self.fields["deaths"]
        if isinstance(ending, Ending) and {"follow_up", "censored_month"} & set(values):
            ending.ask(values)  # The unit of time and the deaths must be asked too.
        else:
            self.change(**values)

    def answers_to(self, failure: Failure) -> dict[str, Action]:
        """One-click replies to a question about the file."""
        guesses = self._preview.guesses if self._preview else {}
        if failure.replies:
            return {words: partial(self._reply, sets) for words, sets in failure.replies.items()}
        if failure.code is not None:
            return {
                f"{failure.code:g} {words}": partial(
                    self.change, **{name: [*(self.fields[name].value() or ()), failure.code]}
                )
                for name, words in (
                    ("missing_codes", "means missing"),
                    ("real_values", "is a real value"),
                )
            }
        if failure.option == "decimal":
            marks = (("point", "a point (1,234.5)"), ("comma", "a comma (1.234,5)"))
            return {f"The decimal mark is {w}": partial(self.change, decimal=m) for m, w in marks}
        offers: dict[str, Action] = {}
        if failure.option == "visit" and not self.fields["visit"].value():
            if "patient" in guesses and "visit" in guesses:
                patient, visit = guesses["patient"], guesses["visit"]
                words = f"Each row is one visit (“{visit}”) of a patient (“{patient}”)"
                offers[words] = partial(self.change, patient=[patient], visit=visit)
            offers["They are different patients"] = partial(self.change, repeats_are_patients=True)
        return offers


def _sections(sections: Mapping[str, Mapping[str, OptionField]]) -> QLayout:
    layout = column(gap=6)
    for title, members in sections.items():
        if title:
            layout.addSpacing(8)
            layout.addWidget(label(title, "section"))
        for field in members.values():
            if field.parent() is None:  # Else it sits in another field's row.
                layout.addWidget(field)
    return layout
