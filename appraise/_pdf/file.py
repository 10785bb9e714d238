"""An open PDF. All that touches PDFium is here, and it must stay on one thread."""

import ctypes
import math
from collections import OrderedDict
from contextlib import suppress
from itertools import islice, repeat
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from appraise._errors import InputError

MOST_PAGES = 5000
_PAGES_KEPT = 12
_MOST_HEADINGS = 500


class Box(NamedTuple):
    """A rectangle, in points from the top left of the page as it is shown."""

    left: float
    top: float
    right: float
    bottom: float

    def joined(self, other: "Box") -> "Box":
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))


class Bookmark(NamedTuple):
    level: int
    title: str
    page: int


class PageImage(NamedTuple):
    """Four bytes a pixel: blue, green, red and one unused."""

    pixels: bytes
    width: int
    height: int
    stride: int


class Characters:
    """One page's characters, in the order in which the file draws them."""

    def __init__(self, page: Any) -> None:
        self.page, self._owner = page, page.get_textpage()
        self._handle = self._owner.raw
        self._turn, self._frame = page.get_rotation(), page.get_bbox()
        self._rectangle, self._matrix = raw.FS_RECTF(), raw.FS_MATRIX()
        self._name = ctypes.create_string_buffer(128)

    def text(self) -> str:
        count = max(raw.FPDFText_CountChars(self._handle), 0)
        codes = map(raw.FPDFText_GetUnicode, repeat(self._handle), range(count))
        return "".join([chr(code) if code < 0x110000 else "\0" for code in codes])

    def box(self, index: int) -> Box:
        """A character's box. It is as high as its line, where the font says how high that is."""
        found = self._rectangle
        raw.FPDFText_GetLooseCharBox(self._handle, index, found)
        return self._shown(found.left, found.bottom, found.right, found.top)

    def ink(self, index: int) -> Box:
        return self._shown(*self._owner.get_charbox(index))

    def _shown(self, left: float, bottom: float, right: float, top: float) -> Box:
        x0, y0, x1, y1 = self._frame
        if self._turn == 90:
            return Box(bottom - y0, left - x0, top - y0, right - x0)
        if self._turn == 180:
            return Box(x1 - right, bottom - y0, x1 - left, top - y0)
        if self._turn == 270:
            return Box(y1 - top, x1 - right, y1 - bottom, x1 - left)
        return Box(left - x0, y1 - top, right - x0, y1 - bottom)

    def size(self, index: int) -> float:
        raw.FPDFText_GetMatrix(self._handle, index, self._matrix)
        scale = math.hypot(self._matrix.c, self._matrix.d)
        return abs(float(raw.FPDFText_GetFontSize(self._handle, index))) * scale

    def is_upright(self, index: int) -> bool:
        raw.FPDFText_GetMatrix(self._handle, index, self._matrix)
        angle = math.degrees(math.atan2(self._matrix.b, self._matrix.a)) - self._turn
        return bool(abs((angle + 180) % 360 - 180) < 30)

    def font(self, index: int) -> str:
        self._name.value = b""
        raw.FPDFText_GetFontInfo(self._handle, index, self._name, len(self._name), None)
        return self._name.value.decode("latin-1").rpartition("+")[2]

    def is_hyphen(self, index: int) -> bool:
        """Whether the character is a hyphen at the end of a line."""
        return bool(raw.FPDFText_IsHyphen(self._handle, index) == 1)

    def close(self) -> None:
        self.page.close()


class PdfFile:
    def __init__(self, content: bytes) -> None:
        try:
            self._document = pdfium.PdfDocument(content)
            if len(self._document) > MOST_PAGES:
                raise InputError(f"This PDF has more than the limit of {MOST_PAGES:,} pages.")
            sizes = map(self._document.get_page_size, range(len(self._document)))
            self.sizes = [(max(width, 72.0), max(height, 72.0)) for width, height in sizes]
        except pdfium.PdfiumError as error:
            if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                raise InputError(
                    "This PDF is encrypted. Attach a copy without a password."
                ) from None
            raise InputError("This PDF is damaged. Download it again and attach that.") from None
        self._open: OrderedDict[int, Characters] = OrderedDict()

    def characters(self, page: int) -> Characters | None:
        """A page's characters, or None if it is damaged. They last until a few other pages are
        asked for.
        """
        if page not in self._open:
            try:
                self._open[page] = Characters(self._document[page])
            except pdfium.PdfiumError:
                return None
            if len(self._open) > _PAGES_KEPT:
                self._open.popitem(last=False)[1].close()
        self._open.move_to_end(page)
        return self._open[page]

    def picture(self, page: int, scale: float, turn: int = 0) -> PageImage | None:
        """One page, drawn as an image. `turn` is in degrees, clockwise."""
        if (characters := self.characters(page)) is None:
            return None
        bitmap = characters.page.render(scale, turn, force_bitmap_format=raw.FPDFBitmap_BGRx)
        return PageImage(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride)

    def clipping(self, page: int, box: Box, scale: float) -> PageImage | None:
        width, height = self.sizes[page] if page < len(self.sizes) else (0, 0)
        edges = [max(n, 0) for n in (box.left, height - box.bottom, width - box.right, box.top)]
        is_on_it = edges[0] + edges[2] < width - 2 and edges[1] + edges[3] < height - 2
        if not is_on_it or (characters := self.characters(page)) is None:
            return None
        bitmap = characters.page.render(scale, crop=edges, force_bitmap_format=raw.FPDFBitmap_BGRx)
        return PageImage(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride)

    def outline(self) -> list[Bookmark]:
        found = []
        for mark in islice(self._document.get_toc(), _MOST_HEADINGS):
            if (target := mark.get_dest()) and (page := target.get_index()) is not None:
                with suppress(UnicodeError):
                    found.append(Bookmark(mark.level, mark.get_title(), page))
        return [heading for heading in found if heading.page < len(self.sizes)]

    def about(self, name: str) -> str:
        """What its metadata give under a name such as Title."""
        try:
            return str(self._document.get_metadata_value(name))
        except UnicodeError:
            return ""

    def close(self) -> None:
        self._open.clear()
        self._document.close()
