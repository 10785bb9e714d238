"""Small PDFs with the faults of real ones, set in Courier so that every position is known."""

import io

import pydyf

SIZE, STEP, ADVANCE = 10, 12, 6
WIDTH, HEIGHT = 600, 800
_NAMES = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Own def
1 begincodespacerange <00> <FF> endcodespacerange 5 beginbfchar <32> <0032> <35> <0035>
<62> <D835DEFD> <3C> <0001> <66> <00660066> endbfchar endcmap end end"""


class Page:
    """The font Odd names its b as 𝛽 and its f as ff, and its < as nothing.

    It draws its 2 as a minus and its 5 as an equals sign, as a journal's font of symbols does.
    """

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
    drawn = pydyf.Dictionary({"Differences": pydyf.Array([50, "/endash", 53, "/equal"])})
    fonts = {
        name: pydyf.Dictionary({"Type": "/Font", "Subtype": "/Type1", "BaseFont": base} | more)
        for name, base, more in (
            ("Plain", "/Courier", {}),
            ("Bold", "/Courier-Bold", {}),
            ("Odd", "/Courier-Oblique", {"ToUnicode": names.reference, "Encoding": drawn}),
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


def evaluation():
    """An economic evaluation, whose cost is in a table with its interval in a column of its own."""
    page = Page().put("Foot checks by nurses: a fictional evaluation", 40, 60, 16, "Bold")
    page.put("Ada Quillon, MD, Bo van Marrow and Cy Tansy", 40, 82, 11)
    page.put("Methods", 40, 110, font="Bold").lines(
        """This cluster randomised trial was conducted in Canada. We randomised 24
        practices and a total of 1,186 patients. The evaluation alongside it took a
        societal perspective, with a time horizon of 18 months. All costs are in 2019
        Canadian dollars. Costs and outcomes were discounted at 1.5% a year. QALYs came
        from the EQ-5D-5L. Costs were compared by the Mann-Whitney test.""",
        y=124,
    )
    page.put("Results", 40, 200, font="Bold").lines(
        """The treatment gained 0.02 QALYs (95% bootstrap CI ~20.01 to 0.05; p=0.2). The
        ICER was $21,500 per QALY. At a threshold of $50,000 the probability that it is
        cost-effective was 0.83. Travel was $40 lower (IQR 10 to 90) among 600 people.""",
        y=214,
    )
    page.put("Table 2. Costs for each patient, with their differences", 40, 290, 8, "Bold")
    rows = [
        ("", "Nurses", "Usual care", "Difference", "95% CI"),
        ("Hospital", "900 (310)", "980 (350)", "-80", "-190 to 30"),
        ("Total costs", "2,430 (800)", "2,000 (760)", "430", "244 to 616"),
    ]
    for down, cells in enumerate(rows):
        for across, cell in enumerate(cells):
            page.put(cell, 40 + 100 * across, 305 + 12 * down, 8)
    return pdf(page.put("Fict Health Econ 2021;12:101-9. doi:10.5555/fhe.2021.7", 40, 780, 8))
