"""What the fictional studies found, and made-up prices by which to compare them."""

from typing import NamedTuple

from analysis._door import Prices

GROUP = "Changes to primary care"
TARGET = ["GBR", 2024]
SOURCE_OF_PRICES = "a fictional table, made up for this example"
_COUNTRIES = {"GBP": "United Kingdom", "EUR": "Netherlands", "CAD": "Canada"}
_MADE_UP = {"GBR": (1.025, 0.7), "NLD": (1.02, 0.8), "CAN": (1.02, 1.2)}
"""Yearly inflation, and the parity."""


class Found(NamedTuple):
    cost: float
    cost_se: float | None
    effect: float
    effect_se: float | None
    currency: str = "GBP"
    is_pooled: bool = False

    @property
    def country(self) -> str:
        return _COUNTRIES[self.currency]

    def interval(self, name: str) -> tuple[float, float] | None:
        point, error = getattr(self, name), getattr(self, f"{name}_se")
        places = 0 if name == "cost" else 3
        return error and (round(point - 1.96 * error, places), round(point + 1.96 * error, places))

    def sentences(self, price_year: int) -> list[str]:
        def figure(name: str) -> str:
            limits = self.interval(name)
            spread = f" (95% CI {limits[0]:g} to {limits[1]:g})" if limits else ""
            return f"{getattr(self, name):g}{spread}"

        return [
            f"In {self.currency} at {price_year} prices, the extra cost was {figure('cost')}.",
            f"The gain in QALYs was {figure('effect')}.",
        ]


FOUND = {
    "Alder": Found(430, 95, 0.068, 0.011, is_pooled=True),
    "Birch": Found(60, None, 0.012, None),
    "Cedar": Found(14, 3, 0.004, 0.001),
    "Damson": Found(310, 160, 0.052, 0.010, "EUR"),
    "Elder": Found(270, 140, 0.056, 0.012, is_pooled=True),
    "Fir": Found(35, 4, 0.007, 0.001, "CAD"),
    "Gorse": Found(85, 120, 0.009, 0.013, "EUR", is_pooled=True),
    "Hazel": Found(190, 110, 0.019, 0.014, is_pooled=True),
    "Ivy": Found(48, 20, 0.011, 0.003, "CAD"),
    "Juniper": Found(220, 70, 0.016, 0.008),
    "Larch": Found(140, 60, 0.028, 0.008, is_pooled=True),
    "Maple": Found(95, 50, 0.021, 0.009),
}


def prices() -> Prices:
    return {
        country: {str(y): [100 * rate ** (y - 2000), 1, parity, parity] for y in range(2000, 2026)}
        for country, (rate, parity) in _MADE_UP.items()
    }
