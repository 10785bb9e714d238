"""Proposing in a process of its own. The window can import this without the statistics."""

from collections.abc import Callable
from dataclasses import replace

from appraise._pdf.file import PdfFile
from appraise._pdf.proposing.proposal import Proposals
from appraise._pdf.text import read_text


def propose(digest: str, content: bytes, _: Callable[[float, str], None]) -> Proposals:
    from appraise._pdf.proposing.reading import MOST_PAGES, proposals_in

    file = PdfFile(content)
    try:
        found = proposals_in(file, read_text(file, MOST_PAGES))
    finally:
        file.close()
    return {
        name: [replace(one, document=digest) for one in listed] for name, listed in found.items()
    }
