"""Laying the pages of one PDF over places in another that WeasyPrint is about to write."""

import io
from collections.abc import Sequence
from typing import Any, cast

import pydyf
from pypdf import PdfReader
from pypdf.generic import ArrayObject, DictionaryObject, IndirectObject, StreamObject

_POINTS_IN_A_PIXEL = 0.75


class _Copier:
    """Copies pypdf's objects to pydyf's. One that is shared, such as a font, is copied once."""

    def __init__(self, pdf: Any) -> None:
        self._pdf = pdf
        self._references: dict[int, bytes] = {}

    def add(self, made: Any) -> bytes:
        self._pdf.add_object(made)
        return bytes(made.reference)

    def copy(self, value: Any) -> Any:
        if isinstance(value, IndirectObject):
            if value.idnum not in self._references:
                made = self.copy(value.get_object())
                is_whole = isinstance(made, pydyf.Object)
                self._references[value.idnum] = self.add(made) if is_whole else made
            return self._references[value.idnum]
        if isinstance(value, DictionaryObject):
            entries = {_written(key)[1:]: self.copy(member) for key, member in value.items()}
            if not isinstance(value, StreamObject):
                return pydyf.Dictionary(entries)
            kept = {
                k: v for k, v in entries.items() if k not in (b"Filter", b"Length", b"DecodeParms")
            }
            return pydyf.Stream([value.get_data()], kept, compress=True)
        return (
            pydyf.Array(map(self.copy, value))
            if isinstance(value, ArrayObject)
            else _written(value)
        )


def _written(value: Any) -> bytes:
    text = io.BytesIO()
    value.write_to_stream(text)
    return text.getvalue()


def lay_over(pdf: Any, plots: bytes, places: Sequence[tuple[int, Sequence[float]]]) -> None:
    """Draws each plot onto its place in the PDF.

    A place is a page and a box on it, in CSS pixels from its top left.
    """
    copier, by_page = _Copier(pdf), dict[int, list[str]]()
    pages = [pdf.objects[int(reference.split()[0])] for reference in pdf.page_references]
    for number, (plot, (page, box)) in enumerate(
        zip(PdfReader(io.BytesIO(plots)).pages, places, strict=True)
    ):
        width, height = float(plot.mediabox.width), float(plot.mediabox.height)
        about = {"Type": "/XObject", "Subtype": "/Form", "BBox": pydyf.Array([0, 0, width, height])}
        about["Resources"] = copier.copy(plot.raw_get("/Resources"))
        form = pydyf.Stream(
            [cast(StreamObject, plot["/Contents"]).get_data()], about, compress=True
        )
        _forms_of(pdf, pages[page])[f"Plot{number}"] = copier.add(form)
        left, top, right, bottom = (_POINTS_IN_A_PIXEL * side for side in box)
        scale = min((right - left) / width, (bottom - top) / height)
        x, y = (left + right - scale * width) / 2, pages[page]["MediaBox"][3] - bottom
        by_page.setdefault(page, []).append(
            f"q {scale:f} 0 0 {scale:f} {x:f} {y:f} cm /Plot{number} Do Q"
        )
    for page, steps in by_page.items():
        # WeasyPrint leaves its own axes in force, so they are saved and restored around it.
        before, after = (
            copier.add(pydyf.Stream(operators)) for operators in (["q"], ["Q", *steps])
        )
        pages[page]["Contents"] = pydyf.Array([before, pages[page]["Contents"], after])


def _forms_of(pdf: Any, page: Any) -> Any:
    def followed(value: Any) -> Any:
        return pdf.objects[int(value.split()[0])] if isinstance(value, bytes) else value

    return followed(followed(page["Resources"])["XObject"])
