"""Usage: use_the_window.py CHECKOUT PICTURES. The installed Python runs it."""

import sys
from pathlib import Path

import psutil
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication


def workers() -> int:
    return len(psutil.Process().children(recursive=True))


def main(checkout: str, pictures: str) -> None:
    sys.path.append(checkout)  # Last, so that only the tests' helper comes from it.
    from tests.gui.user import User

    application = QApplication([])
    application.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    user = User()
    user.click("Open the example")
    user.wait(lambda: user.window.workspace)
    user.click("Appraise")
    user.pause(2)
    user.pause()
    user.window.grab().save(f"{pictures}/appraise.png")

    user.click("Reanalysis")
    user.drop(next(user.review.path.parent.glob("*-trial.csv")))
    user.wait(lambda: user.view.bench.is_ready)
    user.click("Run the analysis")
    assert user.window.jobs.running, "it must run in the background"
    user.wait_for("the probability that it is cost-effective")
    user.wait_for_plots()
    user.window.grab().save(f"{pictures}/reanalysis.png")

    user.tab("Keep")
    for kind, name, start in (("PDF", "window.pdf", b"%PDF"), ("Word", "window.docx", b"PK")):
        user.choose("Format", kind)
        with user.answering(path := Path(name).resolve()):
            user.click("Export the report")
        user.finish_work()
        assert path.read_bytes().startswith(start)

    idle = workers()
    user.tab("Reliability")
    user.click("Simulate")
    user.wait(lambda: workers() >= idle + 2)
    user.click("Cancel")
    user.wait(lambda: user.window.jobs.running is None and workers() <= idle)
    user.window.close_review()
    user.window.close()
    print("It analysed, exported, simulated on several cores, and cancelled.")


if __name__ == "__main__":
    main(*sys.argv[1:])
