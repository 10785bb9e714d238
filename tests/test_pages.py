"""The commands that write the manual's measured pages."""

import shutil

from tests.pages import DOCS
from tests.validation import __main__ as validation


def test_writing_the_sections_without_figures_leaves_the_validation_page_as_it_is(
    tmp_path, monkeypatch
):
    page = shutil.copy(DOCS / "validation.md", tmp_path / "validation.md")
    monkeypatch.setattr(validation, "DOCS", tmp_path)
    validation.main(["brief", "method", "proposals"])
    assert page.read_text("utf-8") == (DOCS / "validation.md").read_text("utf-8")
