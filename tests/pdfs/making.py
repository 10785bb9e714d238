"""Small PDFs with the faults of real ones, set in Courier so that every position is known."""

import io

import pydyf

SIZE, STEP, ADVANCE = 10, 12, 6
WIDTH, HEIGHT = 600, 800
_NAMES = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Own def
1 begincodespacerange <00> <FF> endcodespacerange 3 beginbfchar
<62> <D835DEFD> <3C> <0001> <66> <00660066> endbfchar endcmap end end"""


class Page:
    """The font Odd names its b as 𝛽 and its f as ff, and its < as nothing."""

    def __init__(self, turn=0):
        self.stream, self.turn = pydyf.Stream(), turn

    def put(self, text, x, y, size=SIZE, font="Plain", matrix=(1, 0, 0, 1)):
        """`y` is the baseline, from the top."""
        self.stream.begin_text()
        self.stream.set_font_size(font, size)
        self.stream.set_text_matrix(*matrix, x, HEIGHT - y)
        self.stream.show_text_string(text)
        self.stream.end_text()
        return self

    def lines(self, text, x=40, y=120, **style):
        """A ~ before a letter sets it in the font Odd."""
        for number, line in enumerate(text.strip().split("\n")):
            left = x
            for place, part in enumerate(line.strip().split("~")):
                if place:
                    self.put(part[0], left, y + STEP * number, font="Odd")
                    part, left = part[1:], left + ADVANCE
                if part:
                    self.put(part, left, y + STEP * number, **style)
                left += ADVANCE * len(part)
        return self


def pdf(*pages, title=None):
    document = pydyf.PDF()
    document.add_object(names := pydyf.Stream([_NAMES.encode()]))
    fonts = {
        name: pydyf.Dictionary({"Type": "/Font", "Subtype": "/Type1", "BaseFont": base} | more)
        for name, base, more in (
            ("Plain", "/Courier", {}),
            ("Bold", "/Courier-Bold", {}),
            ("Odd", "/Courier-Oblique", {"ToUnicode": names.reference}),
        )
    }
    for page in pages:
        document.add_object(page.stream)
        about = {
            "Type": "/Page",
            "Parent": document.pages.reference,
            "Contents": page.stream.reference,
            "MediaBox": pydyf.Array([0, 0, WIDTH, HEIGHT]),
            "Rotate": page.turn,
            "Resources": pydyf.Dictionary({"Font": pydyf.Dictionary(fonts)}),
        }
        document.add_page(pydyf.Dictionary(about))
    if title:
        document.info["Title"] = pydyf.String(title)
    document.write(content := io.BytesIO())
    return content.getvalue()


CROSSING = (
    "The sample size allowed for clustering within the practices of the trial by assuming an "
    "intra-class correlation of 0.036, as found in a fictional pilot."
)


def article():
    """A sentence runs from the first page, past a footnote, a running head and a table."""
    first, second = Page(), Page()
    for number, page in enumerate((first, second), 1):
        page.put(f"Fictional Journal of sample size 2020; {number}", 40, 40, 8)
    first.put("A fictional trial of foot checks by nurses", 40, 90, 18, "Bold")
    first.put("Methods", 40, 700, font="Bold").lines(
        """Nurses in each of the practices saw all of the
        patients. The sample size allowed for cluster-
        ing within the practices of the trial by assu-""",
        y=712,
    )
    first.put("* The sample size is given in the appendix too", 40, 770, 7)
    second.put("Table 1. Sample size", 40, 110, 8, "Bold")
    for row in range(3):
        second.put("Sample size    120    130", 40, 125 + 10 * row, 8)
    second.lines(
        """ming an intra-class correlation of 0.036, as
        found in a fictional pilot. We tested the cost-
        effectiveness of it, assuming that clustering
        and cost-effectiveness were both of interest.""",
        y=200,
    )
    second.put("References", 40, 300, font="Bold")
    second.lines("Nobody A. Sample size and the ICC in trials of clusters.", y=315)
    return pdf(first, second)
