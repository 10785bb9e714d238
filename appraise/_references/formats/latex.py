"""LaTeX as text. Databases write %, $ and ~ as they are, so only real commands count."""

import logging
import re
from contextlib import suppress
from functools import cache

from pylatexenc.latex2text import LatexNodes2Text, get_default_latex_context_db
from pylatexenc.latexencode import get_builtin_uni2latex_dict

_COMMAND = re.compile(r"\\([A-Za-z]{2,})(\{\}| (?=\w))?")
_MATHEMATICS = re.compile(
    r"(?<!\\)\$([^$\s\d][^$]{0,30}|\d[^$\s]*[\\^_][^$]{0,20})(?<![\\\s])\$(?!\d)|\$([<>=]+|\\\w+)\$"
)
_FURTHER = {
    "textless": "<",
    "textgreater": ">",
    "pounds": "£",
    "euro": "€",
    "EUR": "€",
    "lt": "<",
    "gt": ">",
    "textdollar": "$",
    "textquotesingle": "'",
    "textquotedbl": '"',
    "textbar": "|",
    "textunderscore": "_",
    "textasciitilde": "~",
    "textbackslash": "⧵",
    "le": "≤",
    "ge": "≥",
    "par": " ",
}
_STYLES = re.compile(
    r"text(it|bf|sc|rm|sf|tt|sl|up|normal|su(per|b)script)?|mkbib\w+|math\w+|[hm]box|em|it|bf|sc|rm|emph|url|ensuremath|relax"
)
_KEPT = str.maketrans("%&$#~_^", "\ue000\ue001\ue002\ue003\ue004\ue005\ue006")
_RESTORED = {kept: chr(code) for code, kept in _KEPT.items()} | {ord("⧵"): "\\"}
_KNOWN, _LATEX = get_default_latex_context_db(), LatexNodes2Text()
logging.getLogger("pylatexenc").setLevel(logging.CRITICAL)


@cache
def _symbols() -> dict[str, str]:
    named = {}
    for code, latex in sorted(get_builtin_uni2latex_dict().items(), reverse=True):
        if match := re.fullmatch(r"(?:\\ensuremath\{)?\\([A-Za-z]{2,})\}?", latex):
            named[match[1]] = chr(code)
    return named | _FURTHER


def _command(match: re.Match[str]) -> str:
    """The text for a LaTeX command.

    An unknown one stays as written, since it may mean something.
    """
    name, after = match[1], (match[2] or "").strip("{}")
    if _STYLES.fullmatch(name):
        return ""
    if symbol := _symbols().get(name):
        return symbol if symbol.isalpha() else symbol + after
    return match[0] if _KNOWN.get_macro_spec(name) else f"⧵{name}{after}"


def _mathematics(match: re.Match[str]) -> str:
    inner = match[1] or match[2]
    return re.sub(r"[_^]", "", inner) if re.search(r"[\\^_<>=]", inner) else match[0]


def as_text(value: str) -> str:
    if "$" in value:
        value = _MATHEMATICS.sub(_mathematics, value)
    if "\\" in value:
        value = _COMMAND.sub(_command, value)
        value = re.sub(r"\\([%&$#_])", r"\1", value)
    if "\\" in value:  # Accents, mostly.
        kept = re.sub(r"(?<!\\)[%&$#~_^]", lambda sign: sign[0].translate(_KEPT), value)
        with suppress(Exception):  # The library can raise anything on broken input.
            value = str(_LATEX.latex_to_text(kept))
    return re.sub(r"[{}]", "", value).translate(_RESTORED)
