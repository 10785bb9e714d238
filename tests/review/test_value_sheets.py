"""A team's extraction sheet, as it is really kept and imported again."""

import json

import odf.table
import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet

from appraise._errors import InputError
from appraise._review.extraction.results import edit_result, results_of
from appraise._review.extraction.sheet_columns import match_fields
from appraise._review.extraction.sheet_import import import_extraction
from appraise._review.extraction.sheet_rows import read_values
from appraise._review.extraction.standing import extracted, extraction
from appraise._review.records.papers import add_paper
from appraise._review.screening.decisions import Status, status
from tests.review.team import bring_in, reference


@pytest.fixture
def paper(review):
    return add_paper(review, {"title": "Fictional"})


def take_file(review, path, decimal=None):
    grid = read_values(path)
    columns = match_fields(review, grid.header)
    return " ".join(import_extraction(review, grid, columns, decimal=decimal))


def take(review, *lines, decimal=None):
    (path := review.path.with_name("sheet.csv")).write_text("\n".join(lines), "utf-8")
    return take_file(review, path, decimal)


@pytest.mark.parametrize("column", [",effect_scale", ""])
def test_a_corrected_figure_does_not_keep_the_old_scale(review, paper, column):
    take(review, "title,effect,effect_scale,unit", "Fictional,2.12,Percentages,quit")
    said = take(review, f"title,effect{column}", f"Fictional,0.0212{column[:1]}")
    assert extracted(review, paper) == {"effect": 0.0212, "unit": "quit"}
    assert "Cleared 1 earlier value" in said


def test_a_second_sheet_can_add_to_a_figure(review, paper):
    take(review, "title,cost", "Fictional,100")
    take(review, "title,cost_se", "Fictional,10")
    assert extracted(review, paper) == {"cost": 100, "cost_se": 10}


def test_unnamed_rows_find_their_results_again_or_are_refused(review, paper):
    take(review, "title,cost", "Fictional,100", "Fictional,900")
    edit_result(review, results_of(review, paper)[1], "Societal", True, "", "")
    before = extraction(review, paper).final
    take(review, "title,cost", "Fictional,100", "Fictional,900")
    assert extraction(review, paper).final == before
    with pytest.raises(InputError, match="Say which in a column “result”"):
        take(review, "title,cost", "Fictional,150")


def test_an_empty_row_is_no_finished_extraction(review, paper):
    assert "Passed over 1 row" in take(review, "title,reviewer,cost", "Fictional,Bob,")
    assert extraction(review, paper).finished == {}


def test_a_paper_that_awaits_screening_is_included(review):
    bring_in(review, "MEDLINE", [reference(0)])
    take(review, "title,cost", f"{review.papers()[0].title},5")
    assert status(review, review.papers()[0].id) is Status.INCLUDED


def workbook(path, header, values, formats):
    if path.suffix == ".xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Data")
        for place, cell in enumerate(zip(header, values, formats, strict=True)):
            sheet.write(0, place, cell[0])
            sheet.write(1, place, cell[1], xlwt.easyxf(num_format_str=cell[2]))
    elif path.suffix == ".xlsx":
        sheet = (book := openpyxl.Workbook()).active
        sheet.append(header)
        for place, value in enumerate(values, 1):
            sheet.cell(2, place, value).number_format = formats[place - 1]
    else:
        book, table = OpenDocumentSpreadsheet(), odf.table.Table(name="Data")
        for cells in (header, values):
            table.addElement(row := odf.table.TableRow())
            for value, shown in zip(cells, formats, strict=True):
                kind = {"valuetype": "percentage" if shown[-1] == "%" else "float", "value": value}
                text = {"valuetype": "string", "stringvalue": value}
                row.addElement(odf.table.TableCell(**(text if isinstance(value, str) else kind)))
        book.spreadsheet.addElement(table)
    book.save(str(path))
    return path


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_cell_that_shows_as_a_percentage_is_one(review, paper, tmp_path, suffix, cli):
    header = ["study", "effect", "probability", "icc_cost", "discount_cost"]
    values, formats = ["Fictional", 0.0212, 0.85, 0.05, 3.5], ["@", "0.00%", "0%", "0%", '0.0"%"']
    take_file(review, path := workbook(tmp_path / f"a{suffix}", header, values, formats))
    assert extracted(review, paper) == {
        "effect": 2.12,
        "effect_scale": "Percentages",
        "probability": 85,
        "icc_cost": 0.05,
        "discount_cost": 3.5,
    }
    (result,) = json.loads(cli("synthesise", path, "--json").out)["results"]
    assert result["published"]["effect"]["estimate"] == 0.0212


@pytest.mark.parametrize(
    ("row", "values"),
    [
        ("1.250;0,03", {"cost": 1250, "effect": 0.03}),
        ("1,250;0.03", {"cost": 1250, "effect": 0.03}),
        ("£1,250;1", {"cost": 1250, "effect": 1}),
        ("-1.250 (SE 1.100);8,5%", {"cost": -1250, "cost_se": 1100, "effect": 8.5}),
    ],
)
def test_the_decimal_mark_is_told_from_the_whole_sheet(review, paper, row, values):
    take(review, "title;cost;effect", f"Fictional;{row}")
    assert extracted(review, paper).items() >= values.items()


def test_a_decimal_mark_that_nothing_tells_is_asked_for(review, paper):
    lines = "title;cost", "Fictional;900 (SE 1.250)"
    with pytest.raises(InputError, match=r"Row 2 of column “cost” holds 1\.250"):
        take(review, *lines)
    take(review, *lines, decimal="comma")
    assert extracted(review, paper)["cost_se"] == 1250


def test_labels_totals_footnotes_and_rows_with_no_name(review):
    paper = add_paper(review, {"title": "Fictional", "authors": "Quillon, A", "year": 2014})
    said = take(
        review,
        "Study,Incremental cost,ICER,per",
        "Quillon et al. (2014) [23],£430 (244 to 616),Dominant,1000",
        ",120,,",
        "Total,550,,",
        "NR = not reported,,,",
    )
    assert len(review.papers()) == 1
    first, second = (extraction(review, paper).of(r.id) for r in results_of(review, paper))
    assert (first["cost_upper"], first["cost_per"], first["dominance"]) == (
        "616",
        "1000",
        "Dominant",
    )
    assert second == {"cost": "120"}
    assert "“Total” (row 4) and “NR = not reported” (row 5)" in said


def test_an_export_of_covidence_brings_its_reviewers_and_consensus(review, paper):
    other = add_paper(review, {"title": "Agreed alone"})
    take(
        review,
        "Covidence #,Study ID,Title,Reviewer Name,Country,Incremental cost",
        "11,Quillon 2014,Fictional,Consensus,UK,410",
        "11,Quillon 2014,Fictional,Ann,UK,400",
        "11,Quillon 2014,Fictional,Bo,UK,410",
        "12,Marrow 2018,Agreed alone,Consensus,UK,7",
    )
    assert extracted(review, paper) == {"country": "UK", "cost": 410}
    standings = extraction(review, paper).standings.values()
    assert sorted(standing.state.name for standing in standings) == ["AGREED", "SETTLED"]
    assert {"Ann", "Bo"} < {reviewer.name for reviewer in review.reviewers()}
    assert review.reviewer_named("Consensus") is None
    assert extraction(review, other).is_begun


def test_a_blank_in_a_consensus_row_keeps_what_both_agreed(review, paper):
    take(
        review,
        "title,reviewer,effect,unit,better",
        "Fictional,Ann,-2 (SE 0.5),point,Lower",
        "Fictional,Bo,-2.1 (SE 0.5),point,Lower",
        "Fictional,Consensus,-2.1 (SE 0.4),,",
    )
    assert extracted(review, paper) == {
        "effect": -2.1,
        "effect_se": 0.4,
        "unit": "point",
        "better": "Lower",
    }


@pytest.mark.parametrize(
    ("first", "second", "values"),
    [
        ("icer\nFictional,Dominant", "icer\nFictional,12400", {"icer": 12400}),
        (
            "odds_ratio\nFictional,1.7 (1.2 to 2.6)",
            "risk_ratio\nFictional,2.1",
            {"risk_ratio": 2.1},
        ),
        (
            "price_year\nFictional,2019 (assumed)",
            "price_year\nFictional,2019",
            {"price_year": 2019},
        ),
    ],
)
def test_a_cell_that_comes_again_replaces_all_that_it_held(review, paper, first, second, values):
    take(review, f"title,{first}")
    take(review, f"title,{second}")
    assert extracted(review, paper) == values


def test_a_sum_in_another_currency_than_the_studys_is_refused(review, paper):
    with pytest.raises(InputError, match="in €, but the study's currency is GBP"):
        take(review, "title,currency,cost", "Fictional,GBP,€430")
