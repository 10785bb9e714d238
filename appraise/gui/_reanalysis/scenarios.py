"""The list of scenarios, and their results."""

from functools import partial

from PySide6.QtWidgets import QWidget

from analysis._door import NamedChange, changed, scenarios_from
from appraise._errors import InputError
from appraise._presentation.blocks import Block, Notes
from appraise._presentation.reanalysis.report import units_of
from appraise._presentation.reanalysis.scenarios import (
    changes_in_words,
    scenario_blocks,
    scenario_warnings,
)
from appraise._reanalysis import jobs
from appraise._reanalysis.record import Reanalysis
from appraise.gui._reanalysis.bench import Bench
from appraise.gui._reanalysis.form import ChoicesForm
from appraise.gui._reanalysis.further import OnRequest
from appraise.gui._reanalysis.scenario_dialog import ScenarioForm
from appraise.gui._session import Session
from appraise.gui._widgets.basics import button, card, column, frame, label, refill, row
from appraise.gui._widgets.dialogs import ask


class ScenariosTab(OnRequest):
    job = "Analysing the scenarios"

    def __init__(self, session: Session, bench: Bench, form: ChoicesForm) -> None:
        self._form, self._list = form, column(gap=2)
        self._run = button("Run the scenarios", self.run)
        add = button("Add a scenario…", lambda: self._ask(None), "primary")
        about = (
            "Does the conclusion hold from another perspective, or with other prices or patients?"
        )
        super().__init__(
            session, bench, card(label(about, "strong"), self._list, row(add, self._run, None))
        )

    def run(self) -> None:
        if self._bench.scenarios:
            self._bench.run(self.job, jobs.scenarios, list(self._bench.scenarios))

    def _keep(self, scenarios: list[NamedChange]) -> None:
        self._bench.set_scenarios(scenarios)
        self.run()

    def _ask(self, old: NamedChange | None) -> None:
        if (request := self._bench.request()) is None or self._bench.preview is None:
            return
        form = ScenarioForm(request.spec, self._bench.preview, self._form.categories(), old)
        scenarios = list(self._bench.scenarios)

        def use() -> None:
            new, others = form.scenario(), [each for each in scenarios if each is not old]
            if new.name in (other.name for other in others):
                raise InputError(f"There is already a scenario “{new.name}”.")
            scenarios_from({each.name: each.changes for each in (*others, new)})
            changed(request.spec, new)
            place = scenarios.index(old) if old else len(scenarios)
            scenarios[place : place + 1] = [new]

        about = "Fill in only what differs from the base case, which is the choices on the left."
        if ask(self, "A scenario", about, form, "Use this", use, 620):
            self._keep(scenarios)

    def _remove(self, scenario: NamedChange) -> None:
        self._keep([each for each in self._bench.scenarios if each is not scenario])

    def _line(self, scenario: NamedChange) -> QWidget:
        name = scenario.name
        words = label(f"{name}: {changes_in_words(scenario)}")
        change = button("Change", partial(self._ask, scenario), "link", f"Change {name}")
        remove = button("Remove", partial(self._remove, scenario), "link", f"Remove {name}")
        return frame(row(words, change, remove, grow=words))

    def _show(self, current: Reanalysis | None, running: bool) -> None:
        refill(self._list, map(self._line, self._bench.scenarios))
        is_done = bool(current and current.scenarios)
        self._run.setVisible(bool(self._bench.scenarios) and not (is_done or running))
        super()._show(current, running)

    def _blocks(self, current: Reanalysis) -> list[Block]:
        if not (results := current.scenarios):
            return []
        blocks = scenario_blocks(results, units_of(current))[1:]
        if warnings := scenario_warnings(results):
            blocks.append(Notes("Points to note", warnings))
        return blocks
