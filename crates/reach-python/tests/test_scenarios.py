"""Listings, counts and samples, beside the command line's."""

import json
import pickle
from itertools import islice

import pytest

import reach


def relations(line, state):
    groups = {**state["fields"], **line["parameters"], **line["witnesses"]}
    sigs = {name: {(atom,) for atom in atoms} for name, atoms in state["sigs"].items()}
    return sigs | {name: set(map(tuple, tuples)) for name, tuples in groups.items()}


OPTIONS = [
    ("courses.als", {"limit": 40}, "--limit=40"),
    ("courses.als", {"order": ["Student"], "limit": 9}, "--order=Student --limit=9"),
    ("courses.als", {"ignore": "Level,Course", "limit": 9}, "--ignore=Level,Course --limit=9"),
    ("courses.als", {"ignore_fixed": True, "distinct_on": ["needs"]}, "--ignore-fixed --distinct-on=needs"),
    ("graphs.als", {"command": "connected", "scope": 4, "jobs": 2}, "--command=connected --scope=4"),
    ("graphs.als", {"size": range(2, 4), "symmetry": "off"}, "--size=2..3 --symmetry=off"),
    ("graphs.als", {"size": 4, "symmetry": "alloy"}, "--size=4 --symmetry=alloy"),
    ("graphs.als", {"size": 4, "prefer": "full"}, "--size=4 --prefer=full"),
    ("graphs.als", {"size": 4, "strategy": "blocking"}, "--size=4 --strategy=blocking"),
    ("graphs.als", {"shard": (1, 3)}, "--shard=1/3"),
    ("graphs.als", {"where": ["edge!=none->none"], "minimal": True}, "--where=edge!=none->none --minimal"),
    (
        "graphs.als",
        {"scope": 3, "maximize": "#Vertex", "minimize": "#edge"},
        "--scope=3 --maximize=#Vertex --minimize=#edge",
    ),
    ("graphs.als", {"scope": 4, "where": "#edge<0"}, "--scope=4 --where=#edge<0"),
    ("graphs.als", {"where": "#edge<0", "overflow": "forbid"}, "--where=#edge<0 --overflow=forbid"),
    ("access.als", {"nearest": "staff.json"}, "--nearest=staff.json"),
    ("cache.als", {"steps": 3, "length": range(2, 9)}, "--steps=3 --length=2..8"),
    ("cache.als", {"steps": 2, "events": "flush,idle"}, "--steps=2 --events=flush,idle"),
]


@pytest.mark.parametrize(("model", "options", "flags"), OPTIONS, ids=[row[2] for row in OPTIONS])
def test_a_listing_is_that_of_the_command(ask, model, options, flags):
    spec, lines = reach.Spec.from_file(model), ask("list", model, "--format=jsonl", *flags.split())
    scenarios = list(spec.scenarios(**options, no_warnings=True))
    assert [json.loads(format(scenario, "jsonl")) for scenario in scenarios] == lines
    assert spec.count(**options, no_warnings=True) == len(lines)
    for scenario, line in zip(scenarios, lines, strict=True):
        assert (scenario.size, scenario.loop) == (line["size"], line.get("loop"))
        assert list(scenario.optimum or ()) == line.get("optimum", [])
        assert scenario.relations == relations(line, line)
        for state, written in zip(scenario.states, line.get("states", [line]), strict=True):
            assert state.relations == relations(line, written)
            events = [(event["name"], tuple(event["arguments"])) for event in written.get("events", [])]
            assert list(state.events) == events


def test_a_sample_is_that_of_the_command(ask, graphs):
    drawn = [json.loads(f"{scenario:jsonl}") for scenario in graphs.sample(seed=7, scope=9)]
    assert drawn == ask("sample", "graphs.als", "--format=jsonl", "--seed=7", "--scope=9")
    assert len(drawn) == 10
    assert len(graphs.sample(scope=2, limit=99)) == 4


def test_relations_are_plain_sets_of_tuples():
    spec = reach.Spec.from_text(
        'one sig A { n: Int, s: String } pred p[a: A] { a.n = -2 and a.s = "x" } run p'
    )
    [scenario] = spec.scenarios()
    assert type(scenario["n"]) is set
    assert scenario["n"] == scenario["A.n"] == {("A$0", -2)}
    assert scenario["s"] == {("A$0", '"x"')}
    scenario["A"].clear()
    assert scenario["A"] == scenario["$p_a"] == {("A$0",)}
    with pytest.raises(KeyError, match="cannot find"):
        scenario["B"]


def test_an_event_gives_a_set_for_a_parameter_that_may_be_one():
    spec = reach.Spec.from_text(
        "one sig A {} var sig On in A {} pred put[s: set A] { On' = s } run { always some s: set A | put[s] }"
    )
    traces = list(spec.scenarios(steps=2, events="put"))
    assert len(traces) == 6
    for trace in traces:
        assert trace.states[-1].events == (("put", (trace.states[trace.loop]["On"],)),)
        trace.states[-1].events[0].arguments[0].add(("a change that no other trace may see",))
        assert trace.states[-1].events == (("put", (trace.states[trace.loop]["On"],)),)


def test_events_do_not_depend_on_the_order_of_reading(cache):
    def events(trace):
        return [state.events for state in trace.states]

    forwards, backwards = (list(cache.scenarios(size=2, length=4)) for _ in range(2))
    assert len(forwards) > 50
    assert list(map(events, forwards)) == list(map(events, reversed(backwards)))[::-1]


def test_a_listing_is_lazy(graphs):
    assert [graph.size for graph in islice(graphs.scenarios(scope=40), 5)] == [0, 1, 2, 2, 3]


def test_searching_ahead_loses_nothing_and_a_state_does_not_do_it(graphs, tmp_path):
    whole = list(graphs.scenarios(scope=8))
    assert len(whole) == len(set(whole)) == graphs.count(scope=8) > 10_000
    taken = list(islice(graphs.scenarios(scope=8, state=tmp_path / "state"), 1100))
    taken += graphs.scenarios(scope=8, state=tmp_path / "state", limit=5)
    assert taken == whole[:1105]


def test_an_iterator_has_no_truth(graphs):
    with pytest.raises(TypeError):
        bool(graphs.scenarios(where="edge != edge", no_warnings=True))


def test_scenarios_are_equal_by_value(graphs):
    once, again = list(graphs.scenarios(scope=3)), list(graphs.scenarios(scope=3))
    assert once == again
    assert len({*once, *again}) == 8
    assert once[0] != "graph"


def test_a_count_has_its_sizes_and_tells_of_its_limit(graphs):
    whole, cut = graphs.count(but="4 Vertex"), graphs.count(limit=5)
    assert (whole, whole.complete, whole.sizes) == (19, True, {0: 1, 1: 1, 2: 2, 3: 4, 4: 11})
    assert (cut, cut.complete, str(cut)) == (5, False, "at least 5")
    assert pickle.loads(pickle.dumps(whole)).sizes == whole.sizes
    assert graphs.count(scope=3, maximize="#edge").optimum == (6,)


def test_a_state_goes_on_after_what_was_taken(ask, graphs, tmp_path):
    state, whole = tmp_path / "state", list(graphs.scenarios(scope=5))
    taken = list(graphs.scenarios(scope=5, state=state, limit=7))
    taken += islice(graphs.scenarios(scope=5, state=state), 20)
    [line] = ask("list", "graphs.als", "--scope=5", "--limit=1", "--format=jsonl", "--state", state)
    assert line == json.loads(f"{whole.pop(27):jsonl}")
    assert taken + list(graphs.scenarios(scope=5, state=state)) == whole
    assert graphs.count(state=state) == 209
    with pytest.warns(reach.ModelWarning, match="starting afresh"):
        assert graphs.count(state=state, where="no edge") == 7


def test_a_reason_is_that_of_the_command(ask, access):
    where = "some Room and no Team"
    [line], reason = ask("why", "access.als", "--format=json", "--where", where), access.why(where=where)
    assert [place.text for place in reason.constraints] == [it["text"] for it in line["constraints"]]
    assert "fact staffed" in str(reason)
    assert not reason.vacuous
    assert access.why() is None
