"""Finding a text file's encoding."""

import codecs
import io
import re

from appraise._errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PUNCTUATION = "£€–—‘’“”…°±×·½©®µ§\xa0"
_WESTERN = "áàâäãåçéèêëíìîïñóòôöõøúùûüßæœ"
_LETTERS = {
    "cp1252": _WESTERN,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1250": "áäčďéěíľĺňóôöřŕšťúůüýžąćęłńśźżőű",
}
ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Windows-1252 (Western)",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
    "cp1250": "Windows-1250 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp1257": "Windows-1257 (Baltic)",
    "cp874": "Windows-874 (Thai)",
    "gb18030": "GBK (simplified Chinese)",
    "big5": "Big5 (traditional Chinese)",
    "cp932": "Shift JIS (Japanese)",
    "cp949": "EUC-KR (Korean)",
}
_EVERYDAY = {
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "big5": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
}
"""The pairs of bytes that stand for each script's common characters."""
_SPACED = re.compile(rb"[\xa1-\xfe] [\xb0-\xc8]")
_MIXED = "mixed"
_SAMPLE = 200_000


def find_encoding(content: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    """The encoding, and a note if it had to be guessed."""
    for mark, encoding in _MARKS:
        if content.startswith(mark) and (encoding != "utf-8-sig" or _is_utf8(content)):
            return encoding, ()
    start = content[:4000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le", ()
    if 0 in start.rstrip(b"\0"):
        raise InputError(f"“{name}” is not a text file, nor of another kind that Appraise reads.")
    if content.isascii() or _is_utf8(content):
        return "utf-8", ()
    if content.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(content):
        note = f"“{name}” is UTF-8 with a few stray bytes, which were read as Windows-1252."
        return _MIXED, (note,)
    encoding = _legacy_encoding(content)
    note = (
        f"“{name}” does not say its encoding, and was read as {ENCODINGS.get(encoding, encoding)}"
        ". If letters look wrong, choose another encoding."
    )
    return encoding, (note,)


def _is_utf8(content: bytes) -> bool:
    decoder, view = codecs.getincrementaldecoder("utf-8")(), memoryview(content)
    try:
        for first in range(0, len(view), 2**24):
            decoder.decode(view[first : first + 2**24])
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(content: bytes) -> bool:
    """Whether the text is UTF-8 but for a little, as when a line from another
    program is pasted in.
    """
    text = content[: 50 * _SAMPLE].decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray >= max(
        stray, 1
    ) and not _eastern(content[:_SAMPLE])


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("western", _as_western)


def opened(content: bytes, encoding: str, forgiving: bool = False) -> io.TextIOWrapper:
    """The content as text, with its line ends kept. If `forgiving`, a byte that does not fit is
    let through.
    """
    errors = "western" if forgiving or encoding == _MIXED else "strict"
    try:
        codec = "utf-8" if encoding == _MIXED else encoding
        return io.TextIOWrapper(io.BytesIO(content), codec, errors, newline="")
    except LookupError as error:
        raise InputError(f"There is no encoding “{encoding}”.", "encoding") from error


def _eastern(sample: bytes) -> str | None:
    """The encoding in which nearly all characters are everyday ones.

    Korean's all lie among Chinese's, so it takes several, or spaces between words, to show it.
    """
    pairs = re.findall(rb"[\x81-\xfe].?", sample, re.S)
    runs = sum(map(len, re.findall(rb"(?:[\x81-\xfe][\x40-\xfe]){2,}", sample)))
    for encoding, everyday in _EVERYDAY.items() if runs > len(pairs) else ():
        common = [pair for pair in pairs if re.fullmatch(everyday, pair)]
        is_shown = encoding != "cp949" or len(set(common)) > 7 or _SPACED.search(sample)
        if len(common) > 0.95 * len(pairs) and is_shown:
            return encoding
    return None


def _legacy_encoding(content: bytes) -> str:
    """Detectors are unreliable on mostly ASCII text, so the Latin code pages are scored here."""
    first = re.search(rb"[\x80-\xff]", content)
    sample = content[max((first.start() if first else 0) - 200, 0) :][:_SAMPLE]
    high = re.findall(rb"[\x80-\xff]", sample)
    if eastern := _eastern(sample):
        return eastern
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) > len(high) / 2:
        from charset_normalizer import from_bytes

        lines = (
            b"\n".join(line for line in sample.splitlines()[1:-1] if not line.isascii()) or sample
        )
        # Alphabets keep their lower case in the top bytes. Short texts need that hint.
        alphabet = sum(byte >= b"\xe0" for byte in high) > 0.6 * len(high)
        likely = (
            ["cp1251", "cp1253", "cp1255"] if alphabet else ["gb18030", "cp932", "cp949", "big5"]
        )
        if (best := from_bytes(lines, cp_isolation=likely).best()) is not None:
            return best.encoding

    def plausibility(encoding: str) -> float:
        letters, text = _LETTERS[encoding], sample.decode(encoding, "replace")
        known = sum(
            c.lower() in letters or c in _PUNCTUATION for c in re.findall(r"[^\x00-\x7f]", text)
        )
        misplaced = len(re.findall(f"[a-z][{letters.upper().replace('SS', '')}£½°±…]", text))
        return known - misplaced

    return max(_LETTERS, key=plausibility)


def wrong_encoding(name: str, encoding: str) -> InputError:
    return InputError(
        f"“{name}” is not valid {encoding} text, or is cut short. Choose another encoding.",
        "encoding",
    )


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    encoding, notes = (encoding, ()) if encoding else find_encoding(content, name)
    try:
        return opened(content, encoding, bool(notes)).read().replace("\ufeff", ""), notes
    except UnicodeError as error:
        raise wrong_encoding(name, encoding) from error
