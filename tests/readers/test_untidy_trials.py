"""Trial files as they come from other people's systems, each against the same data when clean."""

import json
import re
from hashlib import sha256

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from openpyxl.styles import Font

from tests.readers.test_trial_files import CLEAN, QUICK, analysed, assert_clean, refused, text
from tests.support import FLAGS, said, trial

__all__ = ["analysed", "refused"]
WHOLE = trial().drop(columns=["utility", "deprivation", "region"])


@pytest.fixture
def saved(tmp_path):
    def save(content, name="trial.csv"):
        content = text(content) if isinstance(content, pd.DataFrame) else content
        (path := tmp_path / name).write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return path

    return save


def workbook(path, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell != cell else cell for cell in row])
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path)
    return path


def rows_of(frame):
    return [list(frame.columns), *frame.astype(object).to_numpy().tolist()]


@pytest.mark.parametrize(
    ("codes", "labels"),
    [
        ((2, 1), ("Leaflet only", "Intervention")),
        ((1, 0), ("Control (usual care)", "Nurse-led reviews")),
        ((2, 1), ("Wait-list", "CBT")),
        (("B", "A"), ("Standard practice", "Nurse-led reviews")),
    ],
)
def test_labels_outrank_codes(codes, labels, tmp_path, analysed):
    frame = CLEAN.assign(arm=CLEAN.arm.map(dict(enumerate(codes))))
    known = {"arm": dict(zip(codes, labels, strict=True))}
    pyreadstat.write_sav(frame, path := tmp_path / "trial.sav", variable_value_labels=known)
    assert_clean(analysed(path))
    assert analysed(path, "--control", codes[0])["arms"][0]["label"] == labels[0]


@pytest.mark.parametrize("labels", [("Yoga", "Diet"), ("Delayed intervention", "Intervention A")])
def test_labels_that_settle_nothing_are_asked_about(labels, tmp_path, analysed, refused):
    known = {"arm": dict(enumerate(labels))}
    pyreadstat.write_dta(CLEAN, path := tmp_path / "trial.dta", variable_value_labels=known)
    assert "which is the control" in refused(path)
    assert_clean(analysed(path, "--control", labels[0]))


def with_summaries(by, how, name):
    parts = []
    for _, part in WHOLE.groupby(by):
        figures = part[["cost", "qaly"]].agg(how).round(3)
        parts += [part, part.tail(1).assign(patient=name, **figures)]
    return pd.concat(parts)


@pytest.mark.parametrize("name", ["Subtotal", "Practice mean", "TOTAL:"])
def test_rows_called_totals_are_left_out(name, saved, analysed):
    result = analysed(saved(with_summaries("practice", "mean", name)))
    assert_clean(result, WHOLE)
    assert f"Left out 16 rows of “trial.csv” marked “{name}”" in said(result)


@pytest.mark.parametrize("how", ["sum", "mean"])
@pytest.mark.parametrize("by", ["practice", "arm"])
def test_totals_that_only_their_figures_show_are_asked_about(by, how, saved, analysed, refused):
    path = saved(with_summaries(by, how, None))
    assert f"of the other rows of the same “{by}”" in refused(path)
    assert_clean(analysed(path, "--summary-rows", "leave-out"), WHOLE)


def at_visits(patient, visit, values):
    parts = [
        WHOLE.assign(**{visit: v}, cost=WHOLE.cost + n, qaly=WHOLE.qaly + n / 9)
        for n, v in enumerate(values)
    ]
    return pd.concat(parts).rename(columns={"patient": patient})


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (
            at_visits("randno", "Follow-up", ["3m", "6m"]).sample(frac=0.85, random_state=1),
            "several rows",
        ),
        (at_visits("ref", "k", [1, 2, 3]), "several rows"),
        (at_visits("n", ".imp", range(6)).drop(columns="n"), "stacks 6 versions"),
        (pd.concat([WHOLE] * 3).drop(columns="patient"), "repeat the cost and effect"),
    ],
)
def test_rows_that_are_not_patients(frame, words, saved, refused):
    assert words in refused(saved(frame))


EVEN = trial(balanced=True, size=12).drop(columns=["utility", "deprivation", "region"])
PLACE = EVEN.groupby("practice").cumcount()
ORDINARY = {
    "households": EVEN.assign(household=PLACE // 3, member=PLACE % 3).drop(columns="patient"),
    "therapists": EVEN.assign(counsellor=EVEN.index // 4, slot=PLACE % 4),
    "numbers that restart": EVEN.assign(patient=PLACE, sex=PLACE % 2, month=PLACE % 5),
    "months of recruitment": EVEN.assign(age=40 + PLACE * 7 % 5, month=PLACE).drop(
        columns="patient"
    ),
    "an answer of Average": EVEN.assign(health=np.resize(["Poor", "Average", "Good"], len(EVEN)))[
        ["health", *EVEN.columns]
    ],
    "tariffs and a yes or no": EVEN.assign(cost=100 * (PLACE % 3), qaly=(EVEN.qaly > 0.6) * 1),
    "a word in the first row": EVEN.assign(age=["unknown", *range(len(EVEN) - 1)]),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_files_are_not_questioned(name, saved, analysed):
    assert_clean(analysed(saved(ORDINARY[name])), ORDINARY[name])


@pytest.mark.parametrize(
    "labels", [{1: "2.1", 2: "2.10"}, {1: "3E2", 2: "300"}, {1: "1.2", 2: "1.20", 3: "X"}]
)
@pytest.mark.parametrize("kind", ["csv", "xlsx", "dta"])
def test_identifiers_are_text(kind, labels, tmp_path, saved, analysed):
    frame = CLEAN.assign(practice=CLEAN.practice.map(lambda n: labels.get(n, str(n))))
    frame["patient"] = frame.practice + "." + frame.groupby("practice").cumcount().astype(str)
    path = workbook(tmp_path / "trial.xlsx", rows_of(frame)) if kind == "xlsx" else saved(frame)
    if kind == "dta":
        pyreadstat.write_dta(frame, path)
    assert_clean(analysed(path))


def test_patients_1_1_and_1_10_are_two(saved, analysed):
    numbers = (CLEAN.groupby("practice").cumcount() + 1).astype(str)
    assert_clean(analysed(saved(CLEAN.assign(patient=CLEAN.practice.astype(str) + "." + numbers))))


def test_thousands_that_a_spreadsheet_made_into_decimals(tmp_path, analysed, refused):
    whole = WHOLE.assign(cost=(WHOLE.cost / 2).round())
    spoilt = whole.assign(cost=whole.cost.where(whole.cost < 1000, whole.cost / 1000))
    path = workbook(tmp_path / "trial.xlsx", rows_of(spoilt))
    assert "among far larger whole numbers" in refused(path)
    assert_clean(analysed(path, "--decimal", "comma"), whole)


def test_merged_cells_under_two_rows_of_headings(tmp_path, cli):
    frame = CLEAN[["arm", "practice", "cost", "qaly"]].assign(before=1.5, utility=0.5)
    rows = rows_of(frame)[1:]
    starts = [n for n, row in enumerate(rows) if n == 0 or row[1] != rows[n - 1][1]]
    merged = [f"B{a + 3}:B{b + 2}" for a, b in zip(starts, [*starts[1:], len(rows)], strict=True)]
    headings = [
        [None, None, "Year 1", None, "Baseline"],
        ["arm", "practice", *["cost", "qaly"] * 2],
    ]
    path = workbook(tmp_path / "trial.xlsx", headings + rows, [*merged, "C1:D1", "E1:F1"])
    flags = ["--cost", "Year 1 cost", "--effect", "Year 1 qaly", *FLAGS[4:]]
    assert_clean(json.loads(cli("analyse", path, *flags, *QUICK).out))


def test_a_row_of_units_below_the_names(saved, analysed):
    header, rest = text(CLEAN).split("\n", 1)
    result = analysed(saved(f"{header}\n,,,(£),(years)\n{rest}"))
    assert_clean(result)
    assert "Rows 1 and 2" in said(result)


def test_a_hidden_sheet_and_a_formatted_cell_far_away(tmp_path, analysed, refused):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "trial.xlsx", rows_of(CLEAN)))
    (old := book.create_sheet("Old", 0)).sheet_state = "veryHidden"
    for row in rows_of(pd.concat([WHOLE, WHOLE])):
        old.append(row)
    book.active = 1
    book["Sheet"]["XFD1048576"].font = Font(bold=True)
    book.save(path)
    assert_clean(analysed(path))
    book["Sheet"]["XFD1048576"] = "x"
    book.save(path)
    assert "reaches cell XFD1048576" in refused(path)


def as_excel_xml(frame):
    def cells(row):
        filled = ((n, value) for n, value in enumerate(row, 1) if value == value)
        return "".join(f'<Cell ss:Index="{n}"><Data>{v}</Data></Cell>' for n, v in filled)

    rows = "".join(f"<Row>{cells(row)}</Row>" for row in rows_of(frame))
    sheet = f'<Worksheet ss:Name="Data"><Table>{rows}</Table></Worksheet>'
    return f'<?xml version="1.0"?><?mso-application?><Workbook>{sheet}</Workbook>'


@pytest.mark.parametrize(
    "content",
    [
        "<html><body><table><tr><td>Exported</td></tr></table>"
        + CLEAN.to_html(index=False, na_rep="&nbsp;", escape=False),
        CLEAN.set_index(["arm", "practice"]).to_html(na_rep=""),
        as_excel_xml(CLEAN),
    ],
    ids=["a page", "spanned rows", "Excel's old XML"],
)
def test_markup_saved_as_a_workbook(content, saved, analysed):
    assert_clean(analysed(saved(content, "trial.xls")))


def test_an_spss_portable_file(tmp_path, analysed):
    pyreadstat.write_por(CLEAN, path := tmp_path / "trial.por")
    assert_clean(analysed(path))


def test_one_badly_encoded_character(tmp_path, saved, analysed):
    frame = CLEAN.assign(note=["café", "XXXX", *[""] * (len(CLEAN) - 2)])
    pyreadstat.write_sav(frame, path := tmp_path / "trial.sav")
    assert_clean(analysed(saved(path.read_bytes().replace(b"XXXX", b"X\xe9XX"))))
    for start in (b"", b"\xef\xbb\xbf"):
        assert_clean(analysed(saved(start + text(frame).encode().replace(b"XXXX", b"X\x81"))))


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("护理干预", "gbk"),
        ("健康教育", "gbk"),
        ("간호 중재 프로그램", "cp949"),
        ("看護介入プログラム", "cp932"),
        ("護理介入組", "big5"),
    ],
)
def test_eastern_encodings(word, encoding, saved, analysed):
    frame = CLEAN.assign(arm=CLEAN.arm.map({0: "control", 1: word}))
    assert analysed(saved(text(frame).encode(encoding)))["arms"][1]["label"] == word


@pytest.mark.parametrize("arms", [1, 2])
def test_redcap(arms, saved, cli):
    ending = "_arm_" + (1 + WHOLE.arm * (arms - 1)).astype(str)
    visits = [
        WHOLE.assign(redcap_event_name=event + ending, cost=WHOLE.cost * share)
        for event, share in (("first", 0.25), ("second", 0.75))
    ]
    drugs = visits[0].head(9).assign(redcap_repeat_instrument="drugs", cost=None, dose=5)
    path = saved(pd.concat([*visits, drugs, drugs]))
    flags = ["--patient", "patient", "--visit", "redcap_event_name", *FLAGS[2:], *QUICK]
    for parts in ["cost_first,cost_second", "cost_first_arm_1,cost_second_arm_1"][: 3 - arms]:
        assert_clean(json.loads(cli("analyse", path, *flags, "--cost-parts", parts).out), WHOLE)
    assert "repeating form" in cli("analyse", path, *flags, "--cost", "dose", code=2).err


def test_accountants_brackets(saved, analysed):
    frame = WHOLE.assign(cost=WHOLE.cost - 1000)
    written = frame.cost.map(lambda cost: f"$ ({-cost:,.2f})" if cost < 0 else f"$ {cost:,.2f}")
    assert_clean(analysed(saved(frame.assign(cost=written))), frame)


@pytest.mark.parametrize("word", ["–", "nil", "not known", "#VALUE!"])
def test_a_word_among_numbers_may_be_missing_or_zero(word, saved, analysed, refused):
    path = saved(CLEAN.astype({"cost": object}).fillna({"cost": word}))
    assert "means missing or zero" in refused(path)
    assert_clean(analysed(path, "--missing-codes", word))
    assert_clean(analysed(path, "--zero-codes", word), CLEAN.fillna({"cost": 0}))


def test_two_stray_quotation_marks_never_swallow_patients(saved, refused):
    notes = ['"tall', "", "", 'six feet"', *[""] * (len(CLEAN) - 4)]
    lines = [
        f"{line},{note}"
        for line, note in zip(text(CLEAN).splitlines(), ["note", *notes], strict=True)
    ]
    assert "Row 2 of “trial.csv” opens a quotation mark" in refused(saved("\n".join(lines)))


def test_joining_files_names_whoever_has_no_match(saved, tmp_path, cli, analysed, refused):
    path = saved(CLEAN.drop(columns="cost"))
    costs = CLEAN[["patient", "cost", "arm"]].iloc[2:].sample(frac=1, random_state=1)
    extra = pd.DataFrame({"patient": [9001], "cost": [5.0]})
    other = saved(pd.concat([costs, extra]).rename(columns=str.upper), "costs.csv")
    result = analysed(path, "--join", other)
    assert_clean(result, CLEAN.assign(cost=CLEAN.cost.mask(CLEAN.index < 2)))
    assert "Not in “costs”, and so without its values: 2 patients (1 and 2)" in said(result)
    assert "Not in “trial”, and so without its values: 1 patient (9001)" in said(result)
    cli("analyse", path, *FLAGS, *QUICK, "--join", other, "-o", report := tmp_path / "r.html")
    assert "--join costs.csv" in re.sub("<[^>]*>", "", report.read_text("utf-8"))
    assert sha256(other.read_bytes()).hexdigest() in report.read_text("utf-8")
    assert "several rows for patient" in refused(
        path, "--join", saved(pd.concat([costs] * 2), "twice.csv")
    )


def test_joining_visits_to_a_baseline_sheet(tmp_path, cli):
    parts = [WHOLE[["patient"]].assign(visit=n, cost=WHOLE.cost * n / 3) for n in (1, 2)]
    with pd.ExcelWriter(path := tmp_path / "trial.xlsx") as book:
        WHOLE.drop(columns="cost").to_excel(book, sheet_name="Baseline", index=False)
        pd.concat(parts).to_excel(book, sheet_name="Costs", index=False)
    flags = (
        "--sheet Baseline --join costs --patient patient --visit visit --cost-parts cost_1,cost_2"
    )
    assert_clean(json.loads(cli("analyse", path, *flags.split(), *FLAGS[2:], *QUICK).out), WHOLE)


def test_stacking_a_file_for_each_arm(saved, cli):
    control, treated = (part.drop(columns="arm") for _, part in CLEAN.groupby("arm"))
    other = saved(treated[treated.columns[::-1]].rename(columns=str.title), "Nurses.csv")
    flags = [*FLAGS[:4], "--arm", "table", "--cluster", "practice", "--stack", other]
    assert_clean(json.loads(cli("analyse", saved(control, "Usual care.csv"), *flags, *QUICK).out))
