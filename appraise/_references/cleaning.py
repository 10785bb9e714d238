"""The cleaning that every format's fields need."""

import html
import re
from urllib.parse import unquote

from appraise._text import tidy

_DOI = re.compile(r"10\.\d{4,9}/\S+")
_ATTRIBUTES = r"""(?:\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'|[^\s<>]+))*\s*/?>"""
_WITHIN_LINES = (
    "i|b|u|a|em|strong|sub|sup|inf|sc|scp|span|font|small|italic|bold|underline|ext-link|xref|"
    "it|bf|ul?line|ovl|smcap|small-caps|subscript|superscript|emphasis|named-content|monospace|"
    "roman|styled-content|inline-formula|math|mi|mn|mo|mrow|msub|msup|mtext"
)
_BETWEEN_LINES = "p|br|div|sec|ul|ol|li|list|list-item|abstract|abstracttext|title|h[1-6]|label"
_HEADING = re.compile(r"<((?:jats:)?title|h[1-6])>\s*([^<>]*?)[\s:.]*</\1>", re.I)
_INLINE = re.compile(rf"</?(?:mml:\w+|(?:\w+:)?(?:{_WITHIN_LINES})){_ATTRIBUTES}", re.I)
_BLOCK = re.compile(rf"</?(?:jats:[\w-]+|(?:\w+:)?(?:{_BETWEEN_LINES})){_ATTRIBUTES}", re.I)
_PLACEHOLDERS = ("NA", "[No abstract available]", "[No author name available]")


def clean(text: str) -> str:
    """Markup goes, but only that of HTML and JATS: “p<0.05 in those >65” is text."""
    for _ in range(2):  # Some databases escape twice.
        if "&" in text:
            text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
    if "<" in text:
        text = _BLOCK.sub(" ", _INLINE.sub("", _HEADING.sub(_heading, text)))
    return "" if (text := tidy(text)) in _PLACEHOLDERS else text


def _heading(match: re.Match[str]) -> str:
    return " " if match[2].casefold() in ("abstract", "") else f" {match[2]}: "


def find_doi(text: str) -> str:
    """The DOI in a field that may also hold a web address, a label or other tags."""
    if not (match := _DOI.search(unquote(text) if "%" in text else text)):
        return ""
    doi = match[0].replace("\\_", "_").rstrip(".,;")
    opening = {")": "(", "]": "["}.get(doi[-1])
    return doi[:-1] if opening and doi.count(doi[-1]) > doi.count(opening) else doi
