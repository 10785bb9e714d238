"""The rows of a delimited text file, each with the number that a spreadsheet would give it."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from appraise._errors import InputError
from appraise._readers.text import find_encoding, opened, wrong_encoding

_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_ROWS = 200
csv.field_size_limit(2**24)


class Delimited:
    def __init__(
        self, content: bytes, name: str, encoding: str | None, lenient: bool = False
    ) -> None:
        """Opens delimited text. If `lenient`, a stray quotation mark that would swallow rows is
        text.
        """
        self._content, self._name, self._lenient = content.rstrip(b"\x1a"), name, lenient
        self.encoding, self.notes = (encoding, ()) if encoding else find_encoding(content, name)
        sample = list(islice(self._lines(), _SAMPLE_ROWS))
        declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0], re.I) if sample else None
        self._declared = declared is not None
        self.delimiter = declared[1] if declared else _delimiter(sample)
        mark = re.escape(self.delimiter)
        quoted = rf' *+"(?:[^"]++|"")*+" *(?={mark}|[\r\n]*$)'
        self._cell = re.compile(rf"(?:^|{mark})({quoted}|[^{mark}\r\n]*)")
        plain = rf'(?:{quoted}|(?! *")[^{mark}\r\n]*+)'
        self._well_formed = re.compile(rf"{plain}(?:{mark}{plain})*+[\r\n]*").fullmatch
        widths = Counter(len(cells) for cells in map(self._split, sample) if len(cells) > 1)
        self._width = max(widths, key=widths.__getitem__, default=0)

    def _lines(self) -> Iterator[str]:
        try:
            lines = opened(self._content, self.encoding, forgiving=bool(self.notes))
            yield lines.readline().lstrip("\ufeff")
            yield from lines
        except UnicodeError as error:
            raise wrong_encoding(self._name, self.encoding) from error

    def _split(self, line: str) -> list[str]:
        """Quotation marks that do not enclose a whole cell are part of its text."""
        line = " " + line if line.startswith(self.delimiter) else line
        return [unquoted(cell.strip()) for cell in self._cell.findall(line)]

    def rows(self) -> Iterator[list[str]]:
        number, lines = 0, self._lines()
        if self.delimiter == " ":
            lines = (line.strip() for line in lines)
        try:
            rows = self._checked(lines) if b'"' in self._content else self._reader(lines)
            for number, row in enumerate(rows, 1):
                yield [] if number == 1 and self._declared else row
        except _OpenQuoteError:
            raise InputError(
                f"Row {number + 1} of “{self._name}” opens a quotation mark that is never closed "
                "in that row, or the file is cut short. Correct it, or get another copy."
            ) from None
        except csv.Error as error:
            raise InputError(
                f"Row {number + 1} of “{self._name}” cannot be read: {error}."
            ) from error

    def _reader(self, lines: Iterator[str]) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)

    def _checked(self, lines: Iterator[str]) -> Iterator[list[str]]:
        taken: list[str] = []
        again: list[str] = []
        ended = False

        def watched() -> Iterator[str]:
            nonlocal ended
            while (line := again.pop() if again else next(lines, None)) is not None:
                taken.append(line)
                yield line
            ended = True

        reader = self._reader(watched())
        while (row := next(reader, None)) is not None:
            if ended or (len(taken) > 1 and self._has_swallowed_rows(taken, row)):
                if not self._lenient:
                    raise _OpenQuoteError
                row, ended = self._split(taken[0]), False
                again += reversed(taken[1:])
                reader = self._reader(watched())
            elif len(taken) == 1 and '"' in taken[0] and not self._well_formed(taken[0]):
                row = (
                    literal
                    if len(literal := self._split(taken[0])) in (len(row), self._width)
                    else row
                )
            taken.clear()
            yield row

    def _has_swallowed_rows(self, lines: list[str], row: list[str]) -> bool:
        """Rather than holding a cell with line breaks: whether each line is a row by itself."""
        alone = [line for line in lines if line.strip()]
        whole = [len(self._split(line)) == self._width for line in alone]
        if len(row) != self._width or not self._well_formed("".join(lines)):
            return all(whole[:2]) or (whole[-1] and len(row) != self._width)
        is_prose = any(f"{self.delimiter} " in re.sub(r'"[^"]*"', "", line) for line in alone[1:])
        return len(alone) > 1 and self._width > 2 and all(whole) and not is_prose


class _OpenQuoteError(Exception):
    pass


def unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]++|"")*+"', cell) else cell


def _delimiter(sample: list[str]) -> str:
    """The one that gives most rows one width. Decimal commas lose, as the header lacks them."""

    def regularity(delimiter: str) -> tuple[int, bool]:
        lines = [line.strip() for line in sample] if delimiter == " " else sample
        try:
            rows = [
                row
                for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
                if len(row) > 1
            ]
        except csv.Error:
            return 0, False
        # A split that leaves stray quotes or other delimiters in its cells is probably wrong.
        clean = [row for row in rows if not any(cell.count('"') % 2 for cell in row)]
        widths = Counter(map(len, clean))
        if delimiter == "\t":  # Files with tabs often quote nothing, and may hold a stray mark.
            widths |= Counter(line.count("\t") + 1 for line in sample if "\t" in line)
        return max(widths.values(), default=0), delimiter != ","

    best = max(_DELIMITERS, key=regularity)
    filled = sum(bool(line.strip()) for line in sample)
    return (
        " " if regularity(best)[0] <= 1 and regularity(" ")[0] > max(0.8 * filled - 1, 2) else best
    )
