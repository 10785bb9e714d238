"""Making the fonts in matplotlib's PDFs what they claim to be.

matplotlib writes Type 3 fonts, which some journals refuse, or else calls every font TrueType. One
with PostScript outlines, such as Inter, then needs its outlines turned into TrueType's.
"""

import io
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from pypdf import PdfWriter
from pypdf.generic import NameObject, NumberObject

_ERROR_IN_EMS = 0.0005


def _as_truetype(content: bytes) -> bytes:
    """The glyphs keep their order, by which the PDF refers to them."""
    font = TTFont(io.BytesIO(content))
    outlines, units, glyphs = font.getGlyphSet(), font["head"].unitsPerEm, {}
    for name in font.getGlyphOrder():
        pen = TTGlyphPen(outlines)
        outlines[name].draw(Cu2QuPen(pen, _ERROR_IN_EMS * units, reverse_direction=True))
        glyphs[name] = pen.glyph()
    builder = FontBuilder(units, isTTF=True)
    builder.font.recalcTimestamp = False
    builder.setupGlyphOrder(font.getGlyphOrder())
    builder.setupCharacterMap(font.getBestCmap() or {})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(font["hmtx"].metrics)
    builder.setupHorizontalHeader(ascent=font["hhea"].ascent, descent=font["hhea"].descent)
    builder.setupPost(keepGlyphNames=False)
    builder.save(converted := io.BytesIO())
    return converted.getvalue()


def with_true_fonts(content: bytes) -> bytes:
    pdf = PdfWriter(clone_from=io.BytesIO(content))
    resources: Any = pdf.pages[0]["/Resources"]  # All the pages share them.
    for font in resources["/Font"].values():
        for part in font.get_object().get("/DescendantFonts", ()):
            file = part.get_object()["/FontDescriptor"]["/FontFile2"]
            if file.get_data().startswith(b"OTTO"):
                file.set_data(converted := _as_truetype(file.get_data()))
                file[NameObject("/Length1")] = NumberObject(len(converted))
    pdf.write(mended := io.BytesIO())
    return mended.getvalue()
