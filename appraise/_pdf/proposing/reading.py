"""All that is proposed for a paper. It can run in a process of its own."""

from collections.abc import Callable
from dataclasses import replace

from appraise._pdf.file import PdfFile
from appraise._pdf.proposing.candidates import candidates_in
from appraise._pdf.proposing.figures import figure_proposals
from appraise._pdf.proposing.proposal import Proposals
from appraise._pdf.proposing.study import study_proposals
from appraise._pdf.text import PaperText, read_text

MOST_PAGES = 60
"""Of a longer document, only so many are looked at."""


def proposals_in(file: PdfFile, text: PaperText) -> Proposals:
    found = study_proposals(text) | figure_proposals(candidates_in(file, text))
    return {name: [one for one in listed if one.boxes] for name, listed in found.items()}


def propose(digest: str, content: bytes, _: Callable[[float, str], None]) -> Proposals:
    file = PdfFile(content)
    try:
        found = proposals_in(file, read_text(file, MOST_PAGES))
    finally:
        file.close()
    return {
        name: [replace(one, document=digest) for one in listed] for name, listed in found.items()
    }
