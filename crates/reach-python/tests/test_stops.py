"""Time limits, Ctrl-C and threads."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import reach

SEARCHES = {
    "scenarios": lambda spec, **options: list(spec.scenarios(0, **options)),
    "count": lambda spec, **options: spec.count("anything", **options),
    "optimum": lambda spec, **options: spec.count(0, minimize="#near", **options),
    "sample": lambda spec, **options: spec.sample(0, **options),
    "why": lambda spec, **options: spec.why(0, **options),
}


@contextmanager
def interrupted():
    """The signal comes from a Python thread, which runs only if the search frees the interpreter's lock."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def is_searching():
    before = time.process_time()
    time.sleep(0.1)
    return time.process_time() - before > 0.01


@pytest.mark.parametrize("search", SEARCHES)
def test_a_time_limit_gives_no_partial_answer(hard, search):
    with pytest.raises(reach.TimeLimitError):
        SEARCHES[search](reach.Spec.from_file(hard), timeout=0.2, no_warnings=True)


@pytest.mark.parametrize("search", [*SEARCHES.values(), reach.Spec.check], ids=[*SEARCHES, "check"])
def test_ctrl_c_ends_the_search(hard, search):
    spec = reach.Spec.from_file(hard)
    start = time.monotonic()
    with interrupted():
        search(spec, timeout=60, no_warnings=True)
    assert time.monotonic() - start < 30
    assert not all(is_searching() for _ in range(50))
    assert spec.check("easy", no_warnings=True)


def test_verify_is_stopped_too():
    spec = reach.Spec.from_text("sig A {} fact { all a, b, c, d, e: A | #(a + b + c + d + e) > 0 }")
    data = {"sigs": {"A": [f"a{number}" for number in range(200)]}}
    with pytest.raises(reach.TimeLimitError):
        spec.verify(data, timeout=0.1)
    with interrupted():
        spec.verify(data, timeout=60)


def test_a_listing_that_is_cut_short_never_ends_as_a_whole_one(graphs, hard):
    timed = graphs.scenarios(scope=12, timeout=0.3)
    stopped = reach.Spec.from_file(hard).scenarios(no_warnings=True)
    with interrupted():
        next(stopped)
    for scenarios in (timed, timed, stopped, stopped):
        with pytest.raises(reach.Error, match="the listing is partial"):
            list(scenarios)


def test_a_state_skips_nothing_after_a_time_limit(graphs, tmp_path):
    scenarios = graphs.scenarios(scope=12, state=tmp_path / "state", timeout=0.3)
    taken = []
    with pytest.raises(reach.TimeLimitError):
        taken.extend(scenarios)
    taken += graphs.scenarios(scope=12, state=tmp_path / "state", limit=3)
    assert taken == list(graphs.scenarios(scope=12, limit=len(taken)))


def test_a_blocked_read_is_left_behind(graphs, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(reach.TimeLimitError):
        graphs.check(partial=tmp_path / "pipe", timeout=0)


def test_threads_share_a_spec_and_take_turns_on_an_iterator(graphs):
    shared = graphs.scenarios()

    def take(_):
        taken = []
        while True:
            try:
                taken.append(frozenset((scenario := next(shared))["edge"] | scenario["Vertex"]))
            except ValueError:
                time.sleep(0)
            except StopIteration:
                return taken

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda scope: graphs.count(scope=scope), range(6))) == [1, 2, 4, 8, 19, 53]
        taken = [graph for part in pool.map(take, range(4)) for graph in part]
    assert len(taken) == len(set(taken)) == 209
