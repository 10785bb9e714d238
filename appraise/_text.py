"""Small helpers for words. They import nothing heavy, so the window can use them at start."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_WORD = re.compile(r"[^\W_]+")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text without the control characters that XML, and so Word and Excel, refuse."""
    return _UNPRINTABLE.sub(" ", text)


def tidy(text: object) -> str:
    if (plain := str(text)).isprintable() and "  " not in plain:  # As most are, which is quicker.
        return plain.strip()
    return " ".join(printable(plain).split())


def unaccented(text: str) -> str:
    """The text in lower case and without accents."""
    if not text.isascii():
        text = _NOT_ASCII.sub(_without_marks, text)
    return text.casefold()


def _without_marks(run: re.Match[str]) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", run[0]) if not unicodedata.combining(c))


def simplified(text: str) -> str:
    """Lower-case words with no accents or punctuation, for matching."""
    return " ".join(_WORD.findall(unaccented(text)))


def name_key(name: str) -> str:
    """The form in which names are compared.

    Two names are one if they differ in no more than case and spacing.
    """
    return unicodedata.normalize("NFC", "".join(name.split()).casefold())


def plural(number: int, noun: str, nouns: str = "") -> str:
    return f"{number:,} {noun if number == 1 else nouns or noun + 's'}"


def series(words: Iterable[object], most: int = 8, last: str = "and") -> str:
    items = [str(word) for word in words]
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def is_figure(text: str) -> bool:
    """Whether it is a single number, as our own tables write them."""
    return bool(re.fullmatch(r"[-−]?[\d,.]+%?", text))


def as_spreadsheet_text(text: str) -> str:
    """The text, made safe for a spreadsheet's cell.

    A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text.
    """
    return f"'{text}" if re.match(r"'*[=+\-@\t\r]", text) else text


def from_spreadsheet_text(text: str) -> str:
    return text[1:] if re.match(r"'+[=+\-@\t\r]", text) else text


def told_apart(names: Sequence[str], most: int) -> list[str]:
    """Shortened in the middle, since a visit is named at the end, and never to the same words."""

    def cut(name: str) -> str:
        return name if len(name) <= most else f"{name[: most // 2]}…{name[most // 2 - most + 1 :]}"

    short = list(map(cut, names))
    return short if len(set(short)) == len(set(names)) else told_apart(names, most + 4)
