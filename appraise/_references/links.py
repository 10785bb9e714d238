"""The PDFs that an export from Zotero, EndNote, JabRef or Mendeley links to."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from appraise._references.record import details_in


def linked_pdfs(details: str, export: Path) -> tuple[list[Path], int]:
    """The linked PDFs that exist, and how many do not.

    Links to other computers are never followed.
    """
    found, absent = [], 0
    links = (link for text in details_in(details).get("files", ()) for link in _links(text))
    for link in links:
        if path := next(filter(os.path.isfile, _candidate_paths(link, export)), None):
            found.append(path)
        else:
            absent += 1
    return found, absent


def _links(text: str) -> list[str]:
    """BibTeX writes each as description:path:type, with a backslash before a real colon."""
    parts = re.split(r"(?i)(?<=\.pdf)(?::[\w/ ]*)?(?:; ?|$| (?=[\w-]+://))", text)
    pdfs = [part.strip() for part in parts if part.lower().endswith(".pdf")]
    return [link for link in pdfs if not re.match(r"(?i)(https?|ftp):", link)]


def _candidate_paths(link: str, export: Path) -> list[Path]:
    """Where the file that an export links to may be, the likeliest first."""
    folder = export.parent
    if link.startswith("internal-pdf://"):  # EndNote keeps these beside its library.
        name = link.removeprefix("internal-pdf://")
        stores = [folder / "PDF", *folder.glob("*.Data/PDF")]
        return [store / spelling for store in stores for spelling in (name, unquote(name))]
    if link.startswith("file:"):  # Such as file:///C:/papers/a.pdf
        link = re.sub(r"^file:(//(localhost)?(?=/))?(/(?=\w:))?", "", unquote(link))
    elif not re.match(r"\w:[\\/]", link):  # With no drive, it may be description:path.
        link = re.sub(r"^[^:]*(?<!\\):", "", link)
    link = re.sub(r"(?<=.)\\+", "/", link.replace("\\:", ":").replace("\\_", "_"))
    if re.match(r"[\\/]{2}", link):  # It is on another computer.
        return []
    # The export may have been moved with its files, away from where it was made.
    return [folder / link, *(folder.joinpath(*link.split("/")[-n:]) for n in (3, 2, 1))]
