import csv
import io
import json

import pandas as pd
import pytest

from appraise._errors import InputError
from appraise._references.names import surnames
from appraise._references.reading import read_references
from appraise._text import simplified
from tests.readers.samples import FIRST, REFERENCES
from tests.support import SHARED, needs_shared


def read(tmp_path, content):
    (path := tmp_path / "misleading.ris").write_bytes(content)
    return read_references(path)


def assert_both_records(found):
    first, second = found.records
    assert {name: getattr(first, name) for name in FIRST} == FIRST
    assert surnames(first.authors) == ["alder", "birch"]
    assert (second.title, second.year, found.skipped) == ("A second fictional paper", 2015, [])


@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")],
)
@pytest.mark.parametrize("form", REFERENCES)
def test_each_format_is_told_by_its_content(form, encoding, ending, tmp_path):
    assert_both_records(read(tmp_path, REFERENCES[form].replace("\n", ending).encode(encoding)))


def test_tags_that_a_word_processor_has_touched(tmp_path):
    assert_both_records(read(tmp_path, REFERENCES["ris"].replace("AB  - ", "AB\xa0 – ").encode()))


def test_a_workbook(tmp_path):
    pd.read_csv(io.StringIO(REFERENCES["csv"]), skiprows=2).to_excel(
        path := tmp_path / "export.xlsx", index=False
    )
    assert_both_records(read_references(path))


@pytest.mark.parametrize(
    ("form", "bad"),
    [
        ("ris", "\nER  - \nTY  - JOUR\nER  - \n"),
        ("bibtex", "@article{cut, title = {Never closed\n"),
        ("csv", "a,b,c,d,e,f,g,h\n"),
    ],
)
def test_a_bad_record_is_reported_and_the_rest_imported(form, bad, tmp_path):
    found = read(tmp_path, (REFERENCES[form] + bad).encode())
    assert (len(found.records), len(found.skipped)) == (2, 1)
    assert any(character.isdigit() for character in found.skipped[0][0])


def test_xml_entities_are_never_expanded(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("private words")
    entity = f'<!DOCTYPE xml [<!ENTITY e SYSTEM "{secret.as_uri()}">]><xml>'
    content = REFERENCES["endnote xml"].replace("<xml>", entity).replace("A second", "&e;")
    with pytest.raises(InputError, match="entities, which are never read"):
        read(tmp_path, content.encode())


def test_other_text_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"misleading\.ris"):
        read(tmp_path, b"Dear colleague,\nhere are the results.\n")


def test_import_export_and_undo(cli, tmp_path):
    cli("new", review := tmp_path / "r.appraise")
    for name in ("ris", "medline"):
        (tmp_path / name).write_text(REFERENCES[name], "utf-8")
    printed = json.loads(
        cli("import", review, tmp_path / "ris", tmp_path / "medline", "--json").out
    )
    assert (printed["added"], printed["skipped"]) == (4, [])
    cli("export", review, "-o", tmp_path / "out.json")
    papers = json.loads((tmp_path / "out.json").read_bytes())["papers"]
    assert [p["duplicate_of"] for p in papers[:3]] == [None, None, papers[0]["id"]]
    assert [p["source"] for p in papers] == ["ris", "ris", "PubMed", "PubMed"]
    cli("export", review, "-o", tmp_path / "out.ris")
    again = read_references(tmp_path / "out.ris").records[0]
    assert {name: getattr(again, name) for name in FIRST} == FIRST


@needs_shared
def test_real_exports():
    with (SHARED / "references" / "manifest.csv").open(encoding="utf-8") as file:
        manifest = list(csv.DictReader(file))
    for row in manifest:
        (path,) = (SHARED / "references").rglob(row["file"])
        records, expected = read_references(path).records, int(row["records"])
        if row["file"] == "ais_endnote_tagged.txt":
            # The manifest counts its “%0” lines, but four more records there lack that line.
            expected = path.read_text("utf-8").count("%T ")
        found = len(records), simplified(records[0].title), str(records[0].year or "")
        assert found == (expected, simplified(row["first_title"]), row["first_year"]), row["file"]
    assert len(manifest) > 10
