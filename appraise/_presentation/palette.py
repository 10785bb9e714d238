"""The colours of the window, the plots and the reports. Answers use Okabe and Ito's safe hues."""

from dataclasses import dataclass
from pathlib import Path

BUNDLED_FONTS = Path(__file__).parent / "fonts"
"""Only the stand-alone application has this folder."""

FONTS = (
    "Inter",
    "Segoe UI",
    "Helvetica Neue",
    "DejaVu Sans",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "PingFang SC",
    "WenQuanYi Micro Hei",
)


@dataclass(frozen=True)
class Palette:
    ink: str
    muted: str
    line: str
    paper: str
    ground: str
    accent: str
    on_accent: str
    wash: str
    caution: str
    side: str
    yes: str
    no: str
    unclear: str
    neutral: str

    def tone(self, name: str) -> str:
        return {
            "yes": self.yes,
            "no": self.no,
            "unclear": self.unclear,
            "neutral": self.neutral,
        }.get(name, self.muted)

    @property
    def series(self) -> tuple[str, ...]:
        return self.yes, self.no, self.unclear, self.accent, self.neutral


LIGHT = Palette(
    ink="#1c2630",
    muted="#586674",
    line="#d7dee5",
    paper="#ffffff",
    ground="#f3f6f8",
    accent="#0f6b7a",
    on_accent="#ffffff",
    wash="#e2f0f2",
    caution="#fdf4e1",
    side="#15323c",
    yes="#0072b2",
    no="#c24e00",
    unclear="#9a6a00",
    neutral="#6b7783",
)
DARK = Palette(
    ink="#e4eaef",
    muted="#9dabb8",
    line="#37434e",
    paper="#1f272f",
    ground="#161c22",
    accent="#55bccb",
    on_accent="#0b1a1f",
    wash="#213c44",
    caution="#3a3220",
    side="#0e1d23",
    yes="#56b4e9",
    no="#f58a4b",
    unclear="#e6c14a",
    neutral="#97a3af",
)
