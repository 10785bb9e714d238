"""The reading of formats with a tag at the start of each line.

It is done here, and not by a library, because the libraries drop records without saying so.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from appraise._references.formats.format import check_count
from appraise._references.record import Fields, Read, picked
from appraise._text import series

Tags = dict[str, list[str]]
_TAG_WIDTH = 6
_BETWEEN_RECORDS = re.compile(
    r"\d+\.| *<\d+\.? ?>|Link to .*|Record #\d+( of \d+)?|[-=*_]{4,}"
    r"|(Provider|Content|Database|Tagformat):.*"
)


@dataclass(frozen=True)
class Tagged:
    line: str
    """A pattern whose two groups are the tag and its value."""
    fields: dict[str, str]
    """For each field its tags, the preferred one first."""
    once: tuple[str, ...] = ()
    """Tags that a record has only once, so that a second one begins the next record."""
    end: str | None = None
    numbering: str = ""
    """A line of this pattern begins a record, and its group is the record's number."""
    exact: str = ""
    """A line that is not just so, and has no known tag, may be a wrapped line of text."""
    outside: tuple[str, ...] = ()
    source: str = ""
    amend: Callable[[Fields, Tags], None] = lambda fields, tags: None

    @cached_property
    def names(self) -> dict[str, list[str]]:
        return {name: tags.split() for name, tags in self.fields.items()}

    @cached_property
    def known(self) -> set[str]:
        return {tag for tags in self.names.values() for tag in tags} | {*self.once, self.end or ""}

    def read(self, text: str, read: Read, first_line: int) -> None:
        before, fused = read.count, []
        for line, tags in _Records(self, _mended(text), read, first_line):
            fields, position = picked(tags, self.names), read.position(line)
            if (
                len(set(fields.get("title", ()))) > 1
                and len(tags.get(self.names["year"][0], ())) > 1
            ):
                fused.append(position)
            fields.setdefault("source", [self.source])
            self.amend(fields, tags)
            read.add(position, fields)
        if fused:
            read.notes.append(
                f"In “{read.name}”, these have two titles and two years, so each may be two "
                f"records run together: {series(fused, 5)}."
            )
        check_count(read, read.count - before, "\n" + text, self.numbering)


def _mended(text: str) -> str:
    """A word processor turns a tag's spaces and hyphen into others."""
    if text.isascii():
        return text
    text = "\n" + text.replace("\xa0", " ")
    return re.sub(r"(\n[A-Z][A-Z0-9]{1,3} {0,2})[–—](?= )", r"\1-", text)[1:]


class _Records:
    """Gathers tagged lines into records.

    Each line goes to a field of a record, is known to lie between records, or is reported.
    """

    def __init__(self, form: Tagged, text: str, read: Read, first_line: int) -> None:
        self._form, self._read, self._first_line = form, read, first_line
        self._lines = [line.rstrip() for line in text.split("\n")]
        self._tagged, self._exact = re.compile(form.line).match, re.compile(form.exact).match
        self._is_exact = not form.exact or bool(re.search(form.exact, text, re.M))
        self._numbered = re.compile(form.numbering or "(?!)").match
        self._held: Tags = {}
        self._usual_starts: dict[str, str] = {}
        self._titles = set(form.names["title"][:2])

    def _tag_of(self, line: str) -> tuple[str, str] | None:
        """A line's tag and value. Most lines begin as an earlier one did, and need no pattern."""
        if (tag := self._usual_starts.get(line[:_TAG_WIDTH])) and line[_TAG_WIDTH].strip():
            return tag, line[_TAG_WIDTH:]
        if not (match := self._tagged(line)):
            return None
        if self._is_exact and not self._exact(line):
            is_prose = re.match(r"[a-z]+ ", match[2])
            return (match[1], match[2]) if match[1] in self._form.known and not is_prose else None
        if match.span(2) == (_TAG_WIDTH, len(line)) and line[:_TAG_WIDTH].endswith("- "):
            self._usual_starts[line[:_TAG_WIDTH]] = match[1]
        return match[1], match[2]

    def _begins_another(self, place: int, tags: Tags) -> bool:
        """Whether the lines from an empty one up to the next have a title of their own."""
        if self._form.end or not self._titles & tags.keys():
            return False
        while place < len(self._lines) and self._lines[place]:
            if (match := self._tag_of(self._lines[place])) and match[0] in self._titles:
                return True
            place += 1
        return False

    def _ends_a_sentence(self, place: int, last: str) -> bool:
        """A wrapped “2019.” looks like a record's number, but no record begins after it."""
        if not (last and self._lines[place - 1] and re.fullmatch(r"\d+\.", self._lines[place])):
            return False
        following = self._tagged("".join(self._lines[place + 1 : place + 2]))
        return not (following and following[1] in self._form.once)

    def _pieces(self) -> Iterator[tuple[int, Tags]]:
        form, tags, first, freed = self._form, Tags(), 0, 0
        last, after_gap, strays = "", False, list[tuple[int, str]]()
        for place, line in enumerate(self._lines):
            if not line:
                after_gap = True
                continue
            match = self._tag_of(line)
            tag = match[0] if match else ""
            if tags and (
                tag == form.end
                or (tag in form.once and (tag in tags or self._is_trailer(tags)))
                or (not tag and not form.end and self._numbered(line))
                or (tag and after_gap and self._begins_another(place, tags))
            ):
                yield first, tags
                tags, last = {}, ""
                # What has been read is let go, or a large file would be held twice.
                self._lines[freed : place - 1], freed = [""] * (place - 1 - freed), place - 1
            if match and tag != form.end and tag not in form.outside:
                first, last = first if tags else self._first_line + place, tag
                tags.setdefault(tag, []).append(match[1])
            elif line.startswith("Link to "):
                last = ""
            elif not match and (
                self._ends_a_sentence(place, last) or not _BETWEEN_RECORDS.fullmatch(line)
            ):
                is_prose = last in form.names["abstract"] or line[0] == " " or form.end
                if last and (is_prose or not after_gap):
                    tags[last][-1] += "\n" + line.strip()
                else:
                    last = ""
                    strays.append((self._first_line + place, line))
            after_gap = False
        if tags:
            yield first, tags
        legend = next((n for n, line in strays if line == "BEGIN EXPORTED REFERENCES"), 0)
        self._read.unplaced += without_search_history(
            [stray for stray in strays if stray[0] > legend]
        )

    def _is_trailer(self, tags: Tags) -> bool:
        """Tags after a record's end, which it lacks and which have no title, are still its own."""
        known_tags = {*self._form.once, *self._form.names["title"], *self._held}
        return bool(self._form.end and self._held) and not tags.keys() & known_tags

    def __iter__(self) -> Iterator[tuple[int, Tags]]:
        first = 0
        for line, tags in self._pieces():
            if self._is_trailer(tags):
                self._held |= tags
                continue
            if self._held:
                yield first, self._held
            first, self._held = line, tags
        if self._held:
            yield first, self._held


def without_search_history(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Ovid lists the search's steps, and a link after each record."""
    has_history = any(line.startswith("Search Strategy") for _, line in lines)
    expected = r"\s*https?://\S+$" + (r"|Search Strategy|\s*\d+\.?\s" if has_history else "")
    return [(number, line) for number, line in lines if not re.match(expected, line)]


def one_author_a_line(fields: Fields) -> None:
    fields["authors"] = [name for value in fields.get("authors", ()) for name in value.split("\n")]
