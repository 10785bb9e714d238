"""The command line. Each command's module is imported only when it is used."""

import gc
import glob
import multiprocessing
import os
import sys
from importlib import import_module
from pathlib import Path

import click

from appraise import __version__
from appraise._errors import is_explained, message_of
from appraise._processes import collect_rarely

_MODULES = {
    "review": (
        "example",
        "new",
        "import",
        "import-scores",
        "import-values",
        "send",
        "merge",
        "summary",
        "report",
        "export",
    ),
    "screening": ("rehearse",),
    "synthesis": ("synthesise",),
    "pdfs": ("attach", "passages", "figures"),
    "trial": (
        "analyse",
        "compare",
        "scenarios",
        "frontier",
        "describe",
        "sensitivity",
        "impute",
        "reliability",
        "correct",
        "simulate",
    ),
}
_FLAG_ADVICE = {
    "control": "--control and --treatment",
    "treatment": "--control and --treatment",
    "censored_month": "--censored-month, --follow-up and --not-censored",
    "design": "--design, --period and --nested",
    "missing_codes": "--missing-codes, --zero-codes and --real-values",
    "visit": "--patient, --visit and --repeats-are-patients",
    "format": "-o",
    "file": "",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in _MODULES.values() for name in names]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module, names in _MODULES.items():
            if cmd_name in names:
                return import_module(f"appraise._cli.{module}").commands.get_command(ctx, cmd_name)  # type: ignore[no-any-return]
        return None


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="Appraise")
def appraise() -> None:
    """Appraise economic evaluations of cluster trials.

    With no command, or with just a review's file, it opens the window.
    """


def _wants_window(arguments: list[str]) -> bool:
    if len(arguments) != 1:
        return not arguments
    (word,) = arguments
    is_command = word.startswith("-") or any(word in names for names in _MODULES.values())
    return not is_command and (bool(Path(word).suffix) or Path(word).is_file())


def run(arguments: list[str]) -> int:
    try:
        if _wants_window(arguments):
            from appraise.gui._application import open_window

            return open_window(Path(arguments[0]) if arguments else None)
        return int(appraise.main(arguments, "appraise", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return 2
    except (click.Abort, KeyboardInterrupt):
        return 130
    except Exception as error:
        option = getattr(error, "option", None) if is_explained(error) else None
        flags = _FLAG_ADVICE.get(option, f"--{option.replace('_', '-')}") if option else ""
        click.echo(f"Error: {message_of(error)}" + (f" (See {flags}.)" if flags else ""), err=True)
        return 2 if is_explained(error) or isinstance(error, MemoryError) else 1


def _expanded(word: str) -> list[str]:
    """The files that a pattern such as *.ris means. Windows leaves this to each program."""
    if word.startswith("-") or not {"*", "?"} & set(word):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]


def main() -> None:
    multiprocessing.freeze_support()
    # The matrices are tiny, so threads only slow them, and would make sums depend on the cores.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        arguments = [expanded for word in arguments for expanded in _expanded(word)]
    if not _wants_window(arguments):
        collect_rarely()
    status = run(arguments)
    gc.freeze()  # Or leaving would walk through every object once more.
    sys.exit(status)
