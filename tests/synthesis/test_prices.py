import json
import shutil
import ssl
import subprocess
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
import xlwt
from pytest import approx

from analysis import AnalysisError
from analysis._door import prices_of
from analysis._synthesis.places import INTERNATIONAL, country_code, currency_code
from analysis._synthesis.prices import convert
from appraise._errors import InputError
from appraise._readers.prices import DEFLATOR, INFLATION, LINKED, PARITY, RATE, read_prices
from appraise._readers.world_bank import download_prices
from tests.support import needs_shared, quiet
from tests.synthesis.support import real_prices

MADE_UP = {
    LINKED: {"GBR": [100, 110, 121], "KEN": [100, None, 150]},
    DEFLATOR: {"GBR": [50, 55, 99], "KEN": [None, None, 150]},
    PARITY: {"GBR": [0.7, 0.7, 0.5], "KEN": [40, 40, 50]},
    RATE: {"GBR": [0.8, 0.8, 0.8], "KEN": [100, 100, 125]},
}
YEARS = (2020, 2021, 2022)


def assert_is_made_up_table(prices):
    assert convert(prices, "GBR", "GBP", 2020, "GBR", 2022).factor == approx(1.21)
    assert convert(prices, "KEN", "USD", 2022, "GBR", 2022).factor == approx(125 * 0.5 / 50)
    assert convert(prices, "KEN", INTERNATIONAL, 2022, "GBR", 2022).factor == approx(0.5)
    with pytest.raises(AnalysisError, match="Kenya have a gap"):
        convert(prices, "KEN", "KES", 2020, "GBR", 2022)


@needs_shared
def test_the_published_checks_and_traps():
    prices, table = prices_of(real_prices()), real_prices().set_index(["iso3", "year"])
    assert 100 * convert(prices, "USA", "USD", 2006, "USA", 2016).factor == approx(
        116.85, abs=0.005
    )
    in_dong = 100 * convert(prices, "VNM", "USD", 2006, "VNM", 2016).factor
    assert in_dong / table.exchange_rate["VNM", 2016] == approx(166.91, abs=0.005)
    euros, marks, dollars = (
        convert(prices, "DEU", c, 1998, "GBR", 2024).factor for c in ("EUR", "DEM", "USD")
    )
    assert (euros / marks, dollars / marks) == approx((1.95583, 1.76), abs=0.001)
    assert convert(prices, "DEU", "USD", 2025, "DEU", 2025).factor == approx(0.884969)
    assert convert(prices, "ECU", "USD", 1998, "ECU", 1998).factor == 1
    with pytest.raises(AnalysisError, match="Zimbabwe cannot be relied on"):
        convert(prices, "ZWE", "USD", 2015, "GBR", 2024)


def test_places_as_people_write_them():
    assert list(map(country_code, ["England", "the Netherlands", "us", "Viet Nam"])) == [
        "GBR",
        "NLD",
        "USA",
        "VNM",
    ]
    assert [currency_code(text, "USA") for text in ("$", "Euros", "Int$")] == [
        "USD",
        "EUR",
        INTERNATIONAL,
    ]
    with pytest.raises(AnalysisError, match="Several currencies"):
        currency_code("$", "CAN")


def download(path, indicator, figures):
    """As the Bank lays one out: four lines of titles, then 266 economies over 65 years."""
    years, others = range(1960, 2025), [f"X{n:02x}".upper() for n in range(256)]
    known = {code: dict(zip(YEARS, values, strict=True)) for code, values in figures.items()}
    rows = [["Data Source", "World Development Indicators"], [], ["Last Updated Date", "2026"], []]
    rows.append(
        ["Country Name", "Country Code", "Indicator Name", "Indicator Code", *map(str, years)]
    )
    for code in (*known, *others, *"ABCDEFGH"):
        values = (known[code].get(year) if code in known else year / 7 for year in years)
        rows.append(["A name, long", code, "Words", indicator, *values])
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Data")
        for top, row in enumerate(rows[:1] + rows[2:]):
            for left, cell in enumerate(row):
                sheet.write(top, left, cell)
        book.add_sheet("Metadata - Countries").write(0, 0, "Country Code")
        book.save(path)
        return path
    lines = ("".join(f'"{"" if cell is None else cell}",' for cell in row) for row in rows)
    text = "\ufeff" + "\r\n".join(lines) + "\r\n"
    if path.suffix == ".csv":
        path.write_bytes(text.encode())
        return path
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(f"API_{indicator}.csv", text)
        archive.writestr("Metadata_Country.csv", '"Country Code","Region"')
    return path


@pytest.mark.parametrize("suffix", [".csv", ".zip", ".xls"])
def test_the_banks_own_downloads(tmp_path, suffix):
    paths = [download(tmp_path / f"{name}{suffix}", name, each) for name, each in MADE_UP.items()]
    prices, source = read_prices(paths)
    assert_is_made_up_table(prices)
    assert ("World Bank" in source, "without the linked" in source) == (True, False)
    assert "without the linked deflator" in read_prices(paths[1:])[1]
    with pytest.raises(InputError, match=r"lack the parity .* Choose all their files together"):
        read_prices(paths[:1])


def test_yearly_inflation_serves_for_the_deflator_and_other_series_are_named(tmp_path):
    parity = download(tmp_path / "a.csv", PARITY, MADE_UP[PARITY])
    inflation = download(tmp_path / "b.csv", INFLATION[1], {"GBR": [None, 10, -5]})
    prices = read_prices([parity, inflation])[0]
    assert convert(prices, "GBR", "GBP", 2020, "GBR", 2022).factor == approx(1.1 * 0.95)
    with pytest.raises(InputError, match=r"holds SP\.POP\.TOTL, which prices do not use"):
        read_prices([parity, download(tmp_path / "c.csv", "SP.POP.TOTL", {})])


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr("appraise._readers.world_bank.PAUSES", (0, 0, 0))


@contextmanager
def bank(fault="", asked=None, certificate=None):
    """Pages of four rows, as the Bank's documentation lays them out."""

    asked = [] if asked is None else asked

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            indicator, page = address.path.split("/")[-1], int(parse_qs(address.query)["page"][0])
            asked.append((indicator, page))
            if fault == f"no {indicator}" or (fault == "drops" and len(asked) % 3):
                return
            rows = [
                {"countryiso3code": code, "date": str(year), "value": value}
                for code, values in (MADE_UP[indicator] | {"": [1, 1, 1]}).items()
                for year, value in zip(YEARS, values, strict=True)
            ]
            about = {"page": page, "pages": 3, "per_page": "4", "total": len(rows)}
            body = [about, rows[4 * page - 4 : 4 * page]]
            if fault == indicator:
                body = [{"message": [{"id": "175", "key": "Invalid format", "value": "Not found"}]}]
            elif fault == "short" and page == 2:
                body = [about, None]
            self.send_response(503 if fault == "busy" and page == 2 else 200)
            self.end_headers()
            self.wfile.write(b"<html>Sign in" if fault == "portal" else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"{'https' if certificate else 'http'}://127.0.0.1:{server.server_port}/v2"
        finally:
            server.shutdown()


def test_the_download_follows_pages_and_keeps_gaps():
    with bank() as address:
        assert_is_made_up_table(download_prices(address, quiet)[0])
    with pytest.raises(InputError, match="could not be reached"):
        download_prices(address, quiet)
    with bank(LINKED) as address:
        assert "without the linked deflator" in download_prices(address, quiet)[1]


@pytest.mark.parametrize(
    ("fault", "words"),
    [(PARITY, "refused"), ("short", "Only part"), ("busy", "503"), ("portal", "could not be read")],
)
def test_a_failed_download_says_why(fault, words):
    with bank(fault) as address, pytest.raises(InputError, match=words):
        download_prices(address, quiet)


def test_dropped_connections_are_tried_again_and_what_arrived_is_kept():
    with bank("drops") as address:
        assert_is_made_up_table(download_prices(address, quiet)[0])
    with bank(f"no {RATE}") as address, pytest.raises(InputError, match="is kept for today"):
        download_prices(address, quiet)
    with bank(asked=(asked := [])) as address:
        assert_is_made_up_table(download_prices(address, quiet)[0])
    assert {indicator for indicator, _ in asked} == {RATE}


@pytest.mark.skipif(not shutil.which("openssl"), reason="It makes the certificate")
def test_a_certificate_that_is_not_trusted_is_named(tmp_path):
    made = ["-keyout", pem := tmp_path / "both.pem", "-out", pem, "-subj", "/CN=localhost"]
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
    subprocess.run(["openssl", "req", "-x509", *key, *made], check=True, capture_output=True)
    with bank(certificate=pem) as address, pytest.raises(InputError, match="trust the certificate"):
        download_prices(address, quiet)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("Korea, Rep.", "KOR"),
        ("Egypt, Arab Rep.", "EGY"),
        ("Congo, Dem. Rep.", "COD"),
        ("Gambia, The", "GMB"),
    ],
)
def test_the_banks_names_of_countries(name, code):
    assert country_code(name) == code


@pytest.mark.parametrize("text", ["", "the", "-"])
def test_no_country_is_not_andorra(text):
    assert country_code("AND") == country_code("Andorra")
    with pytest.raises(AnalysisError):
        country_code(text)
