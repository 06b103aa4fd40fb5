"""What IPython, and so a notebook, shows."""

from xml.etree import ElementTree

import pytest
from IPython.core.formatters import DisplayFormatter

import reach

MARKUP = "<script>&amp;</script>"


def shown(value):
    return DisplayFormatter().format(value)[0]


def test_a_scenario_and_a_trace_show_as_drawings(graphs, cache):
    pair, trace = next(graphs.scenarios(size=2)), cache.check("alwaysLands").scenario
    for scenario, words in [(pair, ["Vertex"]), (trace, ["write", "back to state 1"])]:
        drawing = ElementTree.fromstring(shown(scenario)["image/svg+xml"])
        assert drawing.tag == "{http://www.w3.org/2000/svg}svg"
        assert all(word in "".join(drawing.itertext()) for word in words)


def test_the_users_text_stays_text():
    spec = reach.Spec.from_text("sig A { s: String } run {}")
    verdicts = spec.check(partial={"sigs": {"A": ["<b>"]}}, where=f'A.s = "{MARKUP}"', no_warnings=True)
    for value in (verdicts, verdicts[0]):
        page = ElementTree.fromstring(f"<div>{shown(value)['text/html']}</div>")
        assert not [element for element in page.iter() if element.tag.endswith(("script", "}b"))]
        assert all(MARKUP in "".join(part.itertext()) for part in page)
        assert len(page) == 2


def test_the_other_formats(graphs):
    pair = next(graphs.scenarios("connected", size=2))
    assert str(pair).splitlines()[0] == "  Vertex = {Vertex$0, Vertex$1}"
    assert f"{pair:dot}".startswith("digraph")
    assert len(ElementTree.fromstring(f"{pair:xml}").findall(".//tuple")) == 2
    with pytest.raises(ValueError, match="formats are"):
        format(pair, "png")
