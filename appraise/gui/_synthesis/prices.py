"""Getting a table of prices into the review, or typing one result's factor."""

from functools import partial

from PySide6.QtWidgets import QWidget

from analysis._door import Prices, Synthesis
from appraise._presentation.synthesis.common import whose_prices
from appraise._readers import world_bank
from appraise._readers.prices import PACKAGED, read_packaged_prices, read_prices
from appraise._review.extraction.results import PaperResult
from appraise._review.extraction.values import as_text, typed_number
from appraise._review.synthesis.choices import set_factor, store_prices
from appraise.gui._session import Session
from appraise.gui._widgets.basics import Choice, button, form_layout, line_edit, waiting
from appraise.gui._widgets.dialogs import ask, ask_files
from appraise.gui._widgets.message import Message

_KINDS = "Prices (*.csv *.zip *.xlsx *.xls)"


def buttons(session: Session, message: Message) -> list[QWidget]:
    def store(found: tuple[Prices, str]) -> None:
        store_prices(session.review, *found)

    def download() -> None:
        about = (
            "Appraise will go online, to ask the World Bank for every country's deflators, "
            "parities and exchange rates. It sends nothing of your review. The figures are kept "
            "in the review, so this is needed only once."
        )
        if ask(session.window, "Get prices online?", about, None, "Go online", lambda: None):
            work = partial(world_bank.download_prices, world_bank.ADDRESS)
            session.run(session, "Getting prices", work, store, message)

    def open_files() -> None:
        if paths := ask_files(session.window, "Open a table of prices, or downloads", _KINDS):
            with message.catching(), waiting():
                store(read_prices(paths))

    def use_packaged() -> None:
        with message.catching(), waiting():
            store(read_packaged_prices())

    offers = {"Get prices online…": download, "Open a file of prices…": open_files}
    if PACKAGED.exists():
        offers["Use the prices that came with it"] = use_packaged
    return [button(words, action, "link") for words, action in offers.items()]


def ask_factor(session: Session, found: Synthesis, names: dict[PaperResult, str]) -> None:
    results, factor = Choice("Result", names.items()), line_edit("Factor", "Empty: use the table")
    entries = dict(zip(names, found.entries, strict=True))
    stuck = (r for r, entry in entries.items() if entry.finding.has_money and not entry.factor)
    results.set_value(next(stuck, None))

    def show() -> None:
        typed = entries[results.value()].finding.factor
        factor.setText(as_text(typed) if typed else "")

    def save() -> None:
        value = typed_number(factor.text(), "The factor") if factor.text().strip() else None
        set_factor(session.review, results.value(), value, found.assumed)

    show()
    results.activated.connect(show)
    about = f"What one unit of the paper's money is worth in {whose_prices(found)}."
    fields = form_layout(("Result", results), ("Factor", factor))
    ask(session.window, "Type a conversion factor", about, fields, "Save", save)
