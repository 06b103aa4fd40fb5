"""Dicts and lists as data."""

import json
from itertools import pairwise
from pathlib import Path
from types import MappingProxyType

import pytest

import reach


@pytest.fixture
def staff():
    return json.loads(Path("staff.json").read_text())


def test_violations_are_those_of_the_command(ask, access, staff):
    [line] = ask("verify", "access.als", "staff.json", "--format=json")
    [told] = line["violations"]
    for data in (staff, MappingProxyType(staff), "staff.json", Path("staff.json")):
        verification = access.verify(data)
        [violation] = verification.violations
        assert not verification
        assert (violation.message, violation.cases) == (told["message"], (told["atoms"],))
        assert violation.place == reach.Place(
            **{key: told[key] for key in ("file", "line", "column", "text")}
        )
        assert "for p = bo, r = server room" in str(verification)


def test_scenarios_and_their_relations_go_back_in(cache):
    spec = reach.Spec.from_file("folders.als")
    for tree in spec.sample():
        sigs = {name: tree[name] for name in ("File", "Folder", "Root")}
        assert spec.verify({"sigs": sigs, "fields": {"parent": tree["parent"]}}, "tree")
    trace = cache.check("alwaysLands").scenario
    assert cache.verify(trace)
    assert not cache.verify(trace, "alwaysLands")


def test_a_set_has_one_order():
    spec = reach.Spec.from_text("open util/ordering[A] sig A { f: lone A } fact { f = next }")
    atoms = [f"A${number}" for number in range(12)]
    assert spec.verify({"sigs": {"A": set(atoms)}, "fields": {"f": set(pairwise(atoms))}})


def test_an_open_log_fails_at_its_first_bad_step(cache):
    def log(*events):
        return {"states": [{"events": [{"name": name, "arguments": atoms}]} for name, *atoms in events]}

    assert cache.verify(log(("write", "k", "v"), ("flush", "k")), open=True, scope=1)
    twice = cache.verify(log(("write", "k", "v"), ("flush", "k"), ("flush", "k")), open=True)
    assert [violation.state for violation in twice.violations] == [2]


def test_a_partial_instance_and_a_repair(access, graphs, staff):
    path = {"fields": {"edge": {"must": [("a", "b"), ("b", "c")]}}}
    assert sorted(len(graph["edge"]) for graph in graphs.scenarios(partial=path, scope=3)) == [4, 6]
    [repair] = access.scenarios(nearest=staff)
    change = reach.Change(relation="Person.teams", state=None, add=set(), remove={("bo", "ops")})
    assert repair.changes == (change,)
    assert access.count(nearest=repair).optimum == (0,)
    assert list(access.scenarios(partial=repair)) == [repair]


def nested(depth):
    value = []
    for _ in range(depth):
        value = [value]
    return value


def cyclic():
    value = []
    value.append(value)
    return value


@pytest.mark.parametrize(
    ("atom", "error", "words"),
    [
        ('no "such", [tëam]', reach.DataError, "no atom of `Team`"),
        (float("nan"), reach.DataError, "`float` is no data"),
        (True, reach.DataError, "`bool` is no data"),
        (b"ops", reach.DataError, "`bytes` is no data"),
        (None, reach.DataError, "is no atom"),
        ("\ud800", reach.DataError, "surrogate"),
        ({1: 2}, reach.DataError, "key must be"),
        (2**31, reach.LimitError, "32 bits"),
        (10**5000, reach.LimitError, "32 bits"),
        (nested(100_000), reach.DataError, "nested deeper"),
        (cyclic(), reach.DataError, "contains itself"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_atom_is_told_at_its_place(access, staff, atom, error, words):
    staff["sigs"]["Person"].append('ü"\\],')
    staff["fields"]["teams"][2][1] = atom
    for name, call in [("data", access.verify), ("nearest", lambda data: access.count(nearest=data))]:
        with pytest.raises(error, match=words) as caught:
            call(staff)
        assert (caught.value.place.file, caught.value.place.line) == (f"<{name}>", None)
        assert caught.value.place.text.startswith('["fields"]["teams"][2][1]')


def test_data_that_is_missing_or_misnamed_is_an_error(access, staff, tmp_path):
    with pytest.raises(reach.DataError):
        access.verify({})
    with pytest.raises(TypeError, match="a dict, a scenario or a path"):
        access.verify([])
    staff["fields"]["tems"] = staff["fields"].pop("teams")
    with pytest.raises(reach.DataError, match=r'\["fields"\]\["tems"\]: .* did you mean `teams`'):
        access.verify(staff)
    (tmp_path / "bad.json").write_text('{\n "sigs": 1}')
    with pytest.raises(reach.DataError) as caught:
        access.verify(tmp_path / "bad.json")
    assert (caught.value.place.line, caught.value.place.column) == (2, 10)
