"""One PDF from a table of contents and parts that were laid out separately."""

import io
from collections.abc import Sequence

from pypdf import PageObject, PdfWriter
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, NameObject, PdfObject

_FROM_THE_RIGHT, _FROM_THE_FOOT = 92, 26
_FONT = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}


def _number(whole: PdfWriter, page: PageObject, number: int) -> None:
    """Prints a page's number on it, since no part knew its first page when it was laid out."""

    def stream(text: str) -> PdfObject:
        made = DecodedStreamObject()
        made.set_data(text.encode())
        return whole._add_object(made)

    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in _FONT.items()})
    page["/Resources"]["/Font"][NameObject("/Number")] = font  # type: ignore[index]
    place = f"{page.mediabox.width - _FROM_THE_RIGHT:.1f} {_FROM_THE_FOOT}"
    words = f"Q BT /Number 7.5 Tf 0.35 0.4 0.45 rg {place} Td (Page {number}) Tj ET"
    contents = page.raw_get("/Contents")
    parts = contents if isinstance(contents, ArrayObject) else [contents]
    page[NameObject("/Contents")] = ArrayObject([stream("q"), *parts, stream(words)])


def joined(
    title: str, contents: bytes, parts: Sequence[bytes], marks: Sequence[tuple[str, int]]
) -> bytes:
    """Joins the contents and the parts into one PDF.

    Each mark is a bookmark's words and its page, from 0 after the contents.
    """
    whole = PdfWriter()
    whole.append(io.BytesIO(contents), "Contents", import_outline=False)
    front = len(whole.pages)
    for part in parts:
        whole.append(io.BytesIO(part), import_outline=False)
    for number, page in enumerate(whole.pages[front:], 1):
        _number(whole, page, number)
    for words, start in marks:
        whole.add_outline_item(title=words, page_number=front + start)
    whole.set_page_label(0, front - 1, "/r")  # type: ignore[arg-type]
    whole.set_page_label(front, len(whole.pages) - 1, "/D")  # type: ignore[arg-type]
    whole.add_metadata({"/Title": title})
    content = io.BytesIO()
    whole.write(content)
    return content.getvalue()
