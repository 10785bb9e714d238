"""Usage: python -m tests.benchmarks.first_plots REVIEW VIEW PAUSE

It starts a window, opens the review, waits for PAUSE seconds, and prints how long the view then
takes to draw its plots.
"""

import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from tests.benchmarks.timing import timed
from tests.gui.user import User


def main(review, view, pause):
    def open_view():
        user.click(view)
        if view == "Synthesis":
            user.tab("Pooling")
        user.wait_for_plots()

    application, user = QApplication([]), User()
    user.open(Path(review))
    for _ in range(round(float(pause) / 0.01)):
        user.pause(0.01)
    print(timed(open_view))
    user.window.close()
    application.quit()


if __name__ == "__main__":
    main(*sys.argv[1:])
