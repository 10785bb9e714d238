"""All that is proposed for a paper."""

from appraise._pdf.file import PdfFile
from appraise._pdf.proposing.candidates import candidates_in
from appraise._pdf.proposing.figures import figure_proposals
from appraise._pdf.proposing.proposal import Proposals
from appraise._pdf.proposing.study import study_proposals
from appraise._pdf.text import PaperText

MOST_PAGES = 60
"""Of a longer document, only so many are looked at."""


def proposals_in(file: PdfFile, text: PaperText) -> Proposals:
    found = study_proposals(text) | figure_proposals(candidates_in(file, text))
    return {name: [one for one in listed if one.boxes] for name, listed in found.items()}
