"""Bad models and bad options."""

import pickle
import threading
from typing import get_type_hints

import pytest

import reach
from reach import _options


def test_an_error_is_drawn_and_has_its_place():
    with pytest.raises(reach.ModelError) as caught:
        reach.Spec.from_text("sig Nöde {}\nfact { some Nöde and some Nöd }")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert error.message == "cannot find `Nöd`"
        assert error.place == reach.Place(file="<text>", line=2, column=27, text="Nöd")
        assert "^^^" in str(error)
        assert "did you mean `Nöde`?" in str(error)


@pytest.mark.parametrize("text", ["\ud800", "\0", "sig", "open graphs", "pred p { p } run p"])
def test_bad_text(text):
    with pytest.raises(reach.ModelError):
        reach.Spec.from_text(text).check()


@pytest.mark.parametrize("path", ["missing.als", ".", "a\0b", "\udcff.als"])
def test_a_bad_path(path):
    with pytest.raises(reach.ModelError, match="cannot read"):
        reach.Spec.from_file(path)


def test_unroll():
    text = "sig A { f: lone A } pred ends[a: A] { no a.f or ends[a.f] } run { all a: A | ends[a] } for 2"
    assert reach.Spec.from_text(text, unroll=3).count(no_warnings=True) == 4


def test_depth_does_not_depend_on_the_callers_stack():
    answers = []

    def ask():
        answers.append(
            reach.Spec.from_text("sig A {} run { " + " and ".join(["some A"] * 5000) + " }").count()
        )
        try:
            reach.Spec.from_text("sig A {} run { " + "(" * 100_000 + "some A" + ")" * 100_000 + " }")
        except reach.LimitError as error:
            answers.append(error.place.line)

    before = threading.stack_size(128 << 10)
    thread = threading.Thread(target=ask)
    thread.start()
    threading.stack_size(before)
    thread.join()
    assert answers == [3, 1]


@pytest.mark.parametrize(
    "options",
    [
        {"command": "nope"},
        {"command": 2},
        {"command": -1},
        {"scope": -1},
        {"scope": 10**30},
        {"steps": 0},
        {"steps": "2.."},
        {"size": range(0)},
        {"size": range(0, 6, 2)},
        {"size": range(-1, 2)},
        {"timeout": float("nan")},
        {"timeout": -1},
        {"jobs": 0},
        {"shard": (2, 2)},
        {"symmetry": "none"},
        {"ignore": "Vertx"},
        {"where": "\ud800"},
        {"deny_warnings": True, "no_warnings": True},
    ],
    ids=ascii,
)
def test_a_bad_value(graphs, options):
    with pytest.raises(reach.OptionError):
        graphs.scenarios(**options)


@pytest.mark.parametrize(
    "options",
    [
        {"command": True},
        {"scope": "3"},
        {"scope": 3.0},
        {"minimal": "no"},
        {"where": {"no edge"}},
        {"size": (1, 2)},
    ],
    ids=ascii,
)
def test_a_wrong_type(graphs, options):
    with pytest.raises(TypeError, match=next(iter(options))):
        graphs.count(**options)


def test_options_that_contradict(graphs, tmp_path):
    with pytest.raises(reach.OptionError, match="length_first"):
        graphs.check(any=True, length_first=True)
    with pytest.raises(reach.OptionError, match="open"):
        graphs.verify({}, scope=3)
    with pytest.raises(reach.OptionError, match="blocking"):
        graphs.count(strategy="blocking", state=tmp_path / "state")


def test_the_largest_values(graphs):
    assert graphs.count(scope=3, size=range(10**30), limit=2**64 - 1, timeout=float("inf")) == 8
    assert graphs.check(jobs=2**64 - 1)
    with pytest.raises(reach.LimitError):
        graphs.count(scope=2**32 - 1)


KEYWORDS = {
    "scenarios": _options.Listing,
    "count": _options.Listing,
    "sample": _options.Sampling,
    "check": _options.Checking,
    "why": _options.Problem,
    "verify": _options.Verifying,
}


@pytest.mark.parametrize("call", KEYWORDS)
def test_a_call_takes_just_the_keywords_of_its_stub(graphs, call):
    """`stubtest` sees only `**options`."""
    for name in {"scop", *(name for typed in KEYWORDS.values() for name in get_type_hints(typed))}:
        with pytest.raises(TypeError) as caught:
            getattr(graphs, call)(*[{}] * (call == "verify"), **{name: object()})
        assert ("unexpected keyword" in str(caught.value)) == (name not in get_type_hints(KEYWORDS[call]))
