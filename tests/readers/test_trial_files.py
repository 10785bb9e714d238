"""A trial saved as people save it gives the clean file's result, or a message naming the doubt."""

import gzip
import json
import zipfile

import pandas as pd
import pyreadstat
import pytest
import xlwt
from pytest import approx

from appraise._readers import trial_file
from tests.support import DATA, FLAGS, SHARED, figures, needs_shared, said, trial

CLEAN = trial(missing=0.1).drop(columns=["utility", "deprivation", "region"])
WORDS = CLEAN.assign(
    arm=CLEAN.arm.map({0: "control", 1: "Thérapie"}),
    practice=CLEAN.practice.map("Zürich {}".format),
)
QUICK = ["--method", "sur", "--missing", "complete-case", "--json"]


def inb_of(frame):
    return figures(frame, method="sur", missing="complete-case")["inb"]


def assert_clean(result, frame=CLEAN):
    expected = inb_of(frame)
    assert (result["inb"]["estimate"], result["inb"]["se"]) == approx(
        (expected["estimate"], expected["se"])
    )


@pytest.fixture
def analysed(cli):
    return lambda path, *more: json.loads(cli("analyse", path, *FLAGS, *QUICK, *more).out)


@pytest.fixture
def refused(cli):
    return lambda path, *more: cli("analyse", path, *FLAGS, *QUICK, *more, code=2).err


def text(frame=WORDS, **options):
    return frame.to_csv(index=False, **options)


def dressed(pattern, swap=False):
    cost = WORDS.cost.map(pattern.format, na_action="ignore")
    return WORDS.assign(cost=cost.str.translate(str.maketrans(",.", ".,")) if swap else cost)


def spaced():
    odd = WORDS.patient % 2 == 1
    return WORDS.assign(
        arm=WORDS.arm.mask(odd, " " + WORDS.arm.str.upper()),
        practice=WORDS.practice.mask(odd, WORDS.practice + "\xa0 "),
    ).rename(columns=lambda name: f" {name.title()} ")


TEXT_FORMS = {
    **{
        name: text().encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")
    },
    **{f"separated by {sep!r}": text(sep=sep).encode() for sep in ";\t|"},
    **{
        f"missing as {word}": text(na_rep=word).encode()
        for word in ("NA", ".", "n/a", "#N/A", "NULL")
    },
    "separated by spaces": text(CLEAN, sep=" ", na_rep="NA").encode(),
    "Windows line ends": text(lineterminator="\r\n").encode(),
    "old Mac line ends": text(lineterminator="\r").encode(),
    "decimal commas": text(sep=";", decimal=",").encode(),
    "quoted decimal commas": text(decimal=",").encode(),
    "Excel's sep line": ("sep=;\n" + text(sep=";")).encode(),
    "pounds and thousands": text(dressed("£{:,.2f}")).encode("cp1252"),
    "euros the German way": text(dressed("{:,.2f} €", swap=True), sep=";", decimal=",").encode(),
    "a title above": ("Trial data, final,,,,\nExported 2020,,,,\n\n" + text()).encode(),
    "empty rows and columns": "\n,,,,,,\n".join(
        f",{line}," for line in text().splitlines()
    ).encode(),
    "stray spaces and case": text(spaced()).encode(),
    "R's row names": WORDS.set_axis(WORDS.patient).to_csv(sep="\t", index_label=False).encode(),
    "a stray Windows byte": text().encode().replace("ü".encode(), b"\xfc", 1),
    "accents as macOS keeps them": text().replace("ü", "u\u0308", 3).encode(),
    "gzip": gzip.compress(text().encode()),
}


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_text(form, tmp_path, analysed):
    (path := tmp_path / "trial.csv").write_bytes(TEXT_FORMS[form])
    result = analysed(path)
    assert_clean(result)
    assert result["arms"][1]["label"].casefold() in ("thérapie", "1")


def write_workbook(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Read me": ["Fictional data"]}).to_excel(
            book, sheet_name="Notes", index=False
        )
        WORDS.to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
        WORDS.iloc[::2].to_excel(book, sheet_name="Half", index=False)


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for number, row in enumerate(
        [WORDS.columns, *WORDS.astype(object).fillna("").itertuples(index=False)]
    ):
        for place, value in enumerate(row):
            sheet.write(number, place, value)
    book.save(path)


def write_zip(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("trial.csv", text())


def write_stata(path):
    frame = CLEAN.assign(cost=CLEAN.cost.astype(object).fillna("a"))
    labels = {"arm": {0: "Old", 1: "New", 2: "Unused"}, "practice": {1: "Leeds", 2: "Leeds"}}
    pyreadstat.write_dta(
        frame, path, variable_value_labels=labels, missing_user_values={"cost": ["a"]}
    )


def write_spss(path):
    labels = {"arm": {0: "Group", 1: "Group"}, "cost": {-99: "Not recorded"}}
    frame = CLEAN.fillna({"cost": -99, "qaly": 8.5})
    ranges = {"cost": [-99], "qaly": [{"lo": 8, "hi": 9}]}
    pyreadstat.write_sav(frame, path, variable_value_labels=labels, missing_ranges=ranges)


WRITERS = {
    "trial.xlsx": write_workbook,
    "trial.ods": write_workbook,
    "trial.xls": write_xls,
    "trial.zip": write_zip,
    "trial.dta": write_stata,
    "trial.sav": write_spss,
    "trial.xpt": lambda path: pyreadstat.write_xport(CLEAN, path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_other_programs(name, tmp_path, analysed):
    WRITERS[name](path := tmp_path / name)
    assert_clean(analysed(path.rename(tmp_path / "no extension")))


@pytest.mark.parametrize("name", ["trial.sas7bdat", "factors.RData", "labelled.rds"])
def test_files_written_by_r(name, analysed):
    assert_clean(
        analysed(DATA / "formats" / name),
        pd.read_csv(DATA / "trials" / "few_clusters.csv").head(120),
    )


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Обычное лечение", "cp1251"),
        ("常规治疗的对照组", "gbk"),
        ("Zwykła opieka, część", "cp1250"),
    ],
)
def test_other_alphabets(word, encoding, tmp_path, analysed):
    (path := tmp_path / "trial.csv").write_bytes(
        text(CLEAN.assign(arm=CLEAN.arm.map({0: "control", 1: word}))).encode(encoding)
    )
    result = analysed(path)
    assert result["arms"][1]["label"] == word
    assert "does not say its encoding" in said(result)


def test_a_slip_in_a_clusters_label_is_pointed_out(tmp_path, analysed):
    (path := tmp_path / "trial.csv").write_text(text().replace("Zürich", "Zurich", 1), "utf-8")
    assert "Only one patient is in cluster “Zurich 1”" in said(analysed(path))


def test_a_choice_of_sheet(tmp_path, analysed, refused):
    write_workbook(path := tmp_path / "trial.xlsx")
    assert "“Data” was read" in said(analysed(path))
    assert_clean(analysed(path, "--sheet", "half"), CLEAN.iloc[::2])
    assert "has no sheet “Other”" in refused(path, "--sheet", "Other")


DOUBTS = {
    "an undeclared code": (text(na_rep="-99"), "holds -99", ["--missing-codes=-99"]),
    "a large code": (text(CLEAN.fillna({"qaly": 999})), "holds 999", ["--missing-codes", "999"]),
    "restarting clusters": (
        text(CLEAN.assign(practice=CLEAN.practice % 8)),
        "Both arms",
        ["--nested"],
    ),
    "repeated identifiers": (
        text(CLEAN.assign(patient=CLEAN.patient // 2)),
        "the same “patient”",
        ["--repeats-are-patients"],
    ),
    "unknown arms": (
        text(WORDS.replace("control", "Diät")),
        "which is the control",
        ["--control", "diät"],
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_is_put_to_the_user(doubt, tmp_path, analysed, refused):
    content, question, answer = DOUBTS[doubt]
    (path := tmp_path / "trial.csv").write_text(content, "utf-8")
    assert question in refused(path)
    assert_clean(analysed(path, *answer))


def test_a_number_that_reads_two_ways(tmp_path, analysed, refused):
    whole = CLEAN.assign(cost=CLEAN.cost.round(), qaly=(CLEAN.qaly * 100).round())
    (path := tmp_path / "trial.csv").write_text(
        text(whole.assign(cost=whole.cost.map("{:,.0f}".format)), float_format="%.0f")
    )
    assert "which could be" in refused(path)
    assert_clean(analysed(path, "--decimal", "point"), whole)


def test_a_label_that_means_missing_is_put_to_the_user(tmp_path, analysed, refused):
    path = tmp_path / "trial.sav"
    pyreadstat.write_sav(
        CLEAN.fillna({"cost": 7}), path, variable_value_labels={"cost": {7: "Refused"}}
    )
    assert "labelled “Refused”" in refused(path)
    assert_clean(analysed(path, "--missing-codes", "7"))


def test_one_row_for_each_visit(tmp_path, cli, refused):
    visits = pd.concat(
        [CLEAN.assign(visit=1, cost=CLEAN.cost / 4), CLEAN.assign(visit=2, cost=CLEAN.cost * 3 / 4)]
    )
    visits.sample(frac=1, random_state=1).to_csv(path := tmp_path / "visits.csv", index=False)
    assert "one row for each visit" in refused(path)
    flags = [
        "--patient",
        "patient",
        "--visit",
        "visit",
        "--cost-parts",
        "cost_1,cost_2",
        *FLAGS[2:],
    ]
    assert_clean(json.loads(cli("analyse", path, *flags, *QUICK).out))


def test_a_bad_cell_is_named_by_its_row_in_the_file(tmp_path, refused):
    frame = WORDS.astype({"cost": object})
    frame.loc[4, "cost"] = "about 300"
    (path := tmp_path / "trial.csv").write_text("A title\n\n" + text(frame), "utf-8", newline="")
    assert "Row 8 of column “cost” holds “about 300”" in refused(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"cost,qaly,arm,practice\n", "no rows"),
        (b"%PDF-1.4\x00\x01\x02" * 9, "not a text file"),
        (text().encode() + b'9,"Leeds,control,1,1\n', "never closed"),
        (text().encode() + b"999,Leeds,control,1,234.5,0.5\n", "more cells than the header"),
        (text(dressed("£{}")).replace("£", "€", 1).encode(), "mixes the currencies"),
        (gzip.compress(text().encode())[:-40], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used(content, words, tmp_path, refused):
    (path := tmp_path / "trial.csv").write_bytes(content)
    assert words in refused(path)


def test_limits(tmp_path, refused, monkeypatch):
    assert trial_file.MOST_MEGABYTES >= 500
    assert trial_file.MOST_ROWS >= 1_000_000
    with (path := tmp_path / "vast.csv").open("wb") as file:
        file.truncate((trial_file.MOST_MEGABYTES + 1) * 2**20)
    assert "the limit is 600 MB" in refused(path)
    path.write_bytes(b"cost\n" + b"1\n" * (trial_file.MOST_ROWS + 500))
    assert "limit of 2,000,000 rows" in refused(path)
    monkeypatch.setattr(trial_file, "MOST_MEGABYTES", 1)
    path.write_bytes(gzip.compress(b"1\n" * 2**20))
    assert "unpacks to more than" in refused(path)


PBS = (
    "--patient id --visit time --arm trt --cluster site --cost-parts c_2,c_3 --utilities "
    "e_1,e_2,e_3 --utility-months 0,6,12"
)
PUBLIC = {
    "PBS.RData": (PBS, 204, 2663.914, 0.120702),
    "pbs_long.csv": (PBS, 204, 2663.914, 0.120702),
    "tutorial.xlsx": (
        "--arm Tr --cost-parts Cm1,Cm2,Cm3,Cm4 --utilities E,Em1,Em2,Em3,Em4 --utility-months "
        "0,3,6,9,12",
        170,
        1199.657,
        0.0808044,
    ),
    "trial_cea.rda": ("--arm treat --cost cost --effect qaly", 500, 25.0, 0.0424591),
    "rct2armex.dta": ("--arm tgroup --cost cost --effect qaly", 500, 986.418, 0.0104127),
    "birbhum.dta": (
        "--arm treatment --cluster facilitycode --cost cost_total_usd --effect checklist",
        763,
        0.0721856,
        0.0417427,
    ),
    "MenSS.RData": ("--arm trt --cost c --effect e", 46, -18.8635, -0.0020251),
}


@needs_shared
@pytest.mark.parametrize("name", PUBLIC)
def test_public_files(name, cli):
    flags, *expected = PUBLIC[name]
    result = json.loads(cli("analyse", SHARED / "trials" / name, *flags.split(), *QUICK).out)
    assert [result["patients"], result["cost"]["estimate"], result["effect"]["estimate"]] == approx(
        expected, rel=3e-5
    )
    assert ("Left out 534 rows" in said(result)) == (name == "birbhum.dta")


@needs_shared
def test_sites_of_an_individually_randomised_trial_are_not_clusters(cli):
    flags = [*PUBLIC["MenSS.RData"][0].split(), "--cluster", "site"]
    assert (
        "Both arms occur" in cli("analyse", SHARED / "trials" / "MenSS.RData", *flags, code=2).err
    )
