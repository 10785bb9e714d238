"""The parts of which a manuscript is put together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from appraise._presentation.blocks import Block, Paragraph
from appraise._presentation.numbering import CaptionNumber, numbers_in_words


@dataclass(frozen=True)
class PointingSentence:
    text: str
    about: Sequence[Block] = ()
    """The tables and figures that it points to, once they have their numbers."""
    is_pointer: bool = False
    """Whether it says nothing without them."""


@dataclass(frozen=True)
class Prose:
    sentences: Sequence[PointingSentence | str]
    label: str = ""

    def paragraph(self, numbers: Mapping[int, Sequence[CaptionNumber]]) -> Paragraph:
        def written(sentence: PointingSentence | str) -> str:
            if isinstance(sentence, str):
                return sentence
            where = numbers_in_words(
                n for block in sentence.about for n in numbers.get(id(block), ())
            )
            if where and sentence.text:
                return f"{sentence.text.removesuffix('.')} ({where})."
            return "" if sentence.is_pointer else sentence.text

        return Paragraph(" ".join(filter(None, map(written, self.sentences))), label=self.label)


@dataclass(frozen=True)
class Passage:
    """What stands under one heading. One with nothing in it is left out, heading and all."""

    title: str
    main: Sequence[Block | Prose] = ()
    supplement: Sequence[Block] = ()
    items: Mapping[str, object] = field(default_factory=dict)
    """Items of PRISMA 2020, each with a value that is true if the passage reports it."""


def prose(*sentences: PointingSentence | str, label: str = "") -> list[Prose]:
    """A paragraph, or nothing if its sentences are empty."""

    def says_something(sentence: PointingSentence | str) -> bool:
        if isinstance(sentence, str):
            return bool(sentence)
        return bool(sentence.text and (sentence.about or not sentence.is_pointer))

    kept = list(filter(says_something, sentences))
    return [Prose(kept, label)] if kept else []


def pointer(text: str, blocks: Sequence[Block]) -> PointingSentence:
    return PointingSentence(text, blocks, is_pointer=True)


def typed(text: str, label: str = "") -> list[Block]:
    """The authors' own text, with a paragraph for each line."""
    lines = filter(None, map(str.strip, text.splitlines()))
    return [Paragraph(line, label="" if place else label) for place, line in enumerate(lines)]
