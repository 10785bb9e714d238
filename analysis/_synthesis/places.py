"""Countries and currencies, as people write them. Their names come from Babel's copy of CLDR."""

import re
import unicodedata
from functools import cache

from analysis._common import AnalysisError

INTERNATIONAL = "international dollars"
EURO, DOLLAR = "EUR", "USD"
OF_LIKE_VALUE = ("GBP", EURO, DOLLAR)
"""The currencies in which 20,000 is a plausible threshold for a QALY."""
# fmt: off
REPLACED = {
    "ATS": 13.7603, "BEF": 40.3399, "BGN": 1.95583, "CYP": 0.585274, "DEM": 1.95583,
    "EEK": 15.6466, "ESP": 166.386, "FIM": 5.94573, "FRF": 6.55957, "GRD": 340.75, "HRK": 7.5345,
    "IEP": 0.787564, "ITL": 1936.27, "LTL": 3.4528, "LUF": 40.3399, "LVL": 0.702804, "MTL": 0.4293,
    "NLG": 2.20371, "PTE": 200.482, "SIT": 239.64, "SKK": 30.126,
    "GHC": 1e4, "MZM": 1e3, "ROL": 1e4, "SLL": 1e3, "TRL": 1e6, "ZMK": 1e3,
}
"""How many of each old currency make one of its successor."""
_OTHER_NAMES = {
    "uk": "GBR", "england": "GBR", "scotland": "GBR", "wales": "GBR", "northernireland": "GBR",
    "greatbritain": "GBR", "britain": "GBR", "englandwales": "GBR", "unitedstatesofamerica": "USA",
    "holland": "NLD", "turkey": "TUR", "korea": "KOR", "republicofkorea": "KOR", "hongkong": "HKG",
    "czechrepublic": "CZE", "ivorycoast": "CIV", "swaziland": "SWZ", "myanmar": "MMR",
    "republicofireland": "IRL", "democraticrepublicofcongo": "COD", "drc": "COD", "kosovo": "XKX",
    # As the World Bank writes them.
    "korearep": "KOR", "koreadempeoplesrep": "PRK", "egyptarabrep": "EGY", "iranislamicrep": "IRN",
    "congodemrep": "COD", "congorep": "COG", "yemenrep": "YEM", "venezuelarb": "VEN",
    "laopdr": "LAO", "slovakrepublic": "SVK", "kyrgyzrepublic": "KGZ", "russianfederation": "RUS",
    "syrianarabrepublic": "SYR", "bruneidarussalam": "BRN", "caboverde": "CPV",
    "micronesiafedsts": "FSM", "westbankgaza": "PSE", "somaliafedrep": "SOM", "naoero": "NRU",
    "virginislandsus": "VIR", "sintmaartendutchpart": "SXM", "stmartinfrenchpart": "MAF",
    "puertoricous": "PRI", "macedoniafyr": "MKD", "unitedrepublicoftanzania": "TZA",
}
_SIGNS = {
    "£": "GBP", "uk£": "GBP", "gb£": "GBP", "pound": "GBP", "poundsterling": "GBP",
    "poundssterling": "GBP", "sterling": "GBP", "€": EURO, "us$": DOLLAR, "$us": DOLLAR,
    "a$": "AUD", "au$": "AUD", "aus$": "AUD", "c$": "CAD", "ca$": "CAD", "can$": "CAD",
    "nz$": "NZD", "₹": "INR", "rmb": "CNY", "i$": INTERNATIONAL, "int$": INTERNATIONAL,
    "intl$": INTERNATIONAL, "int": INTERNATIONAL, "ppp": INTERNATIONAL, "ppp$": INTERNATIONAL,
    "usdppp": INTERNATIONAL, "us$ppp": INTERNATIONAL, "internationaldollar": INTERNATIONAL,
    "international$": INTERNATIONAL,
}
# fmt: on
_SHARED_SIGNS = {("$", "USA"): DOLLAR, ("¥", "JPN"): "JPY", ("¥", "CHN"): "CNY"}
_PARITY_IN = {"BGR": EURO, "LBR": DOLLAR}
"""Where the World Bank's parity is in another currency than its exchange rate."""


def _key(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.casefold())
    return re.sub(r"\bthe\b|(?<=\s)and(?=\s)|[^\w£$€¥₹]", "", plain)


@cache
def _territories() -> dict[str, str]:
    """The two-letter code of each three-letter country code."""
    from babel.core import get_global

    aliases = get_global("territory_aliases").items()
    found = {code: to[0] for code, to in aliases if re.fullmatch("[A-Z]{3}", code) and len(to) == 1}
    former = set("BUR DDR DHY FXX HVO NHB RHO TMP VDR XKK YMD ZAR".split())  # noqa: SIM905
    return {code: to for code, to in found.items() if code not in former} | {"XKX": "XK"}


@cache
def countries() -> dict[str, str]:
    """Names by code, in the order of the alphabet."""
    from babel import Locale

    names = Locale("en").territories
    found = {c: names[to] for c, to in _territories().items() if _currencies(c) and to in names}
    return dict(sorted(found.items(), key=lambda pair: _key(pair[1])))


@cache
def _country_codes() -> dict[str, str]:
    codes = {_key(w): c for c, name in countries().items() for w in (_territories()[c], c, name)}
    return codes | _OTHER_NAMES


def country_code(text: str) -> str:
    if (code := _country_codes().get(_key(text))) is None:
        raise AnalysisError(
            f"“{text}” is not one country. Give its name, or its code such as GBR.", "country"
        )
    return code


@cache
def _currencies(country: str) -> dict[str, tuple[int, bool]]:
    """The year in which each began there, and whether it is still in use."""
    from babel.core import get_global

    used = get_global("territory_currencies").get(_territories()[country], ())
    return {
        code: (start[0] if start else 0, not end) for code, start, end, tender in used if tender
    }


def local_currency(country: str) -> str:
    """The one in which the country's parity is given, for every year."""
    used = _currencies(country)
    today = [code for code, (_, in_use) in used.items() if in_use] or list(used)
    national = [code for code in today if code.startswith(_territories()[country])]
    return _PARITY_IN.get(country) or (national or today)[-1]


def is_foreign_dollar(currency: str, country: str) -> bool:
    return currency == DOLLAR and country not in ("", "USA")


def is_other_currency(sign: str, currency: str, country: str) -> bool:
    """Whether a figure printed with this sign cannot be in the study's currency."""
    try:
        country = country_code(country)
    except AnalysisError:
        country = ""
    try:
        stated = currency_code(currency, country)
    except AnalysisError:
        return False
    if sign == "$":
        return stated not in (INTERNATIONAL, "MXN", "CLP", "COP", "ARS") and stated[-1] != "D"
    try:
        printed = currency_code(sign, country)
    except AnalysisError:
        return False
    return printed != stated and (printed, stated) not in ((DOLLAR, INTERNATIONAL), ("GBP", "EGP"))


def began(currency: str, country: str) -> int:
    return _currencies(country).get(currency, (9999, False))[0]


def former_currency(country: str) -> str | None:
    """The one that today's replaced at a fixed rate."""
    old = [code for code in _currencies(country) if code in REPLACED]
    return max(old, key=lambda code: began(code, country), default=None)


def users_of(currency: str) -> list[str]:
    """The countries that use a currency, with its issuer first."""
    found = [country for country in countries() if local_currency(country) == currency]
    return sorted(found, key=lambda country: not currency.startswith(_territories()[country]))


@cache
def _currency_codes() -> dict[str, str]:
    from babel import Locale

    names = Locale("en").currencies
    return {_key(w): code for code, name in names.items() for w in (name, code)} | _SIGNS


def currency_code(text: str, country: str = "") -> str:
    key, known = _key(text), _currency_codes()
    if code := _SHARED_SIGNS.get((key, country)) or known.get(key) or known.get(key.rstrip("s")):
        return code
    if key in ("$", "¥", "dollar", "dollars"):
        raise AnalysisError(f"Several currencies are called “{text}”. Give a code, such as USD.")
    raise AnalysisError(f"The currency “{text}” is not known. Give its code, such as GBP.")


def sign_of(currency: str) -> str:
    return {"GBP": "£", EURO: "€", DOLLAR: "US$", INTERNATIONAL: "Int$"}.get(currency, currency)
