"""Scenarios as the inputs of Hypothesis's tests. It needs the extra `hypothesis`."""

from functools import cache
from typing import Unpack

from hypothesis import strategies as st

from ._errors import ModelError
from ._options import Steering, Which
from ._reach import Scenario, Spec

__all__ = ["scenarios"]

# Choices below this stand for the start of a size's listing, and the others are seeds.
_LISTED = 32


def scenarios(
    spec: Spec, command: Which | None = None, **options: Unpack[Steering]
) -> st.SearchStrategy[Scenario]:
    """Draws a command's scenarios as `Spec.sample` does, spread over its sizes.

    A failure shrinks to smaller sizes, and within a size to the start of its listing, where the lean ones
    are. Every input is a scenario of the command. A `timeout` is for each draw.
    """
    sizes = spec._sizes(command, **options)
    if not sizes:
        raise ModelError("the command has no scenario to draw; `Spec.why` gives the reason")

    def at(size: int) -> Steering:
        # The warnings have been issued, or denied.
        return {**options, "size": size, "no_warnings": True, "deny_warnings": False}

    @cache
    def first(size: int) -> list[Scenario]:
        return list(spec.scenarios(command, limit=_LISTED, **at(size)))

    def draw(choices: tuple[int, int]) -> Scenario:
        size, choice = choices
        if choice < _LISTED:
            return first(size)[choice % len(first(size))]
        return spec.sample(command, limit=1, seed=choice, **at(size))[0]

    return st.tuples(st.sampled_from(sizes), st.integers(0, 2**64 - 1)).map(draw)
