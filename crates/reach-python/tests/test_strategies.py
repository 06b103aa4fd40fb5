"""Scenarios under Hypothesis."""

import pytest
from hypothesis import find, given, settings

import reach
from reach.strategies import scenarios

STEADY = settings(database=None, deadline=None, derandomize=True)


def test_draws_satisfy_the_command_and_spread_over_the_sizes(graphs):
    drawn = set()

    @STEADY
    @given(scenarios(graphs, "connected", where="some edge"))
    def test(graph):
        assert graphs.verify(graph, "connected")
        drawn.add(graph)

    test()
    assert {graph.size for graph in drawn} == {2, 3, 4, 5, 6}
    assert len(drawn) > 20


def test_a_failure_shrinks(graphs):
    graph = find(scenarios(graphs, scope=8), lambda graph: len(graph["edge"]) >= 4, settings=STEADY)
    assert (graph.size, len(graph["edge"])) == (3, 4)


def test_nothing_to_draw_is_an_error(graphs):
    with pytest.raises(reach.ModelError, match="no scenario"):
        scenarios(graphs, where="some edge & iden")
    with pytest.raises(TypeError, match="seed"):
        scenarios(graphs, seed=1)
