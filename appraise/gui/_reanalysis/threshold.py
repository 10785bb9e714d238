"""The willingness to pay, typed or slid."""

import math
import re

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider, QWidget

from analysis._door import Specification
from appraise._errors import InputError
from appraise._review.extraction.values import typed_number
from appraise.gui._reanalysis.bench import Bench
from appraise.gui._widgets.basics import column, label, line_edit, row, tip
from appraise.gui._widgets.message import Message

_STEPS = 100


def typed_threshold(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", typed := text.strip()):
        raise InputError(f"“{typed}” can be read two ways. Type {typed.replace('.', '')}.")
    # Nobody means a threshold of 20.000 by typing 20,000.
    plain = re.sub(r"(?<=\d),(?=\d{3}\b)", "", typed)
    return Specification(wtp=typed_number(plain, "The threshold")).wtp


class Threshold(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench, self._message, self._shown, self._reach = bench, Message(), -1.0, 0.0
        self.box, self.slider = line_edit("Threshold"), QSlider(Qt.Orientation.Horizontal)
        self.box.setFixedWidth(84)
        self.slider.setAccessibleName("Threshold slider")
        self.slider.setRange(0, _STEPS)
        self.setToolTip(tip("What a decision maker would pay for one unit of effect."))
        self.box.editingFinished.connect(self._typed)
        self.slider.valueChanged.connect(self._slid)
        line = row(label("Threshold", wrap=False), self.box, self.slider, gap=10, grow=self.slider)
        self.setLayout(column(self._message, line))
        bench.changed.connect(self._follow)
        self._follow()

    def _typed(self) -> None:
        with self._message.catching():
            self._bench.set_threshold(typed_threshold(self.box.text()))

    def _slid(self, step: int) -> None:
        self._shown = float(f"{self._reach * step / _STEPS:.6g}")
        self.box.setText(f"{self._shown:,.15g}")
        self._message.hide()
        self._bench.set_threshold(self._shown)

    def _follow(self) -> None:
        if (wtp := self._bench.wtp) != self._shown:
            self._shown, self._reach = wtp, 10 ** math.ceil(math.log10(2 * wtp or 100_000))
            self.box.setText(f"{wtp:,.15g}")
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(_STEPS * wtp / self._reach))
