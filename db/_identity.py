"""Identifiers that two people arrive at separately. Saved reviews rely on this exact recipe."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from uuid import NAMESPACE_OID, uuid5

_FIELDS = ("year", "authors", "journal", "volume", "issue", "pages", "abstract", "url")


def named_id(kind: str, name: str) -> str:
    return str(uuid5(NAMESPACE_OID, json.dumps([kind, name])))


class Identities:
    """A record is known by its source and content, and by how many like it came before it."""

    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()

    def next_for(self, record: Mapping[str, object]) -> str:
        """The record's id. Each call with the same content gives a further id.

        So the same file gives the same ids in any copy, and its repeated records stay apart.
        """
        title, source, doi = (str(record[name]).casefold() for name in ("title", "source", "doi"))
        words = re.findall(r"\w+", title) or title
        key = json.dumps([source, words, doi, *(record[name] for name in _FIELDS)])
        self._seen[key] += 1
        return named_id("record", f"{key}{self._seen[key]}")
