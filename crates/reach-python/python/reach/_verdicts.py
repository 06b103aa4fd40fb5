"""Verdicts. The extension module decides what passes; these keep anything else from being true."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from operator import index
from typing import SupportsIndex

from ._errors import LimitError
from ._reach import Scenario
from ._values import Command, Message


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict:
    """A command's verdict. It is true only if it has passed, and prints as on the command line."""

    command: Command
    passed: bool
    """Whether it is decided as the command expects."""
    decided: bool
    found: bool
    """Whether a scenario or a counterexample is known to exist."""
    hollow: bool
    """Whether it passed and shows nothing: a `check` that checks nothing, or a `run` with no scenario."""
    every_length: bool
    """Whether it is proved that there is no trace of any length."""
    may_be_smaller: bool
    """Whether the scenario is not proved to have the least size."""
    scenario: Scenario | None
    """The smallest scenario or counterexample. While an optimum is undecided, it is the best so far."""
    invariant: tuple[str, ...] | None
    """With `invariant=True`, the lines of the proof for every length."""
    error: LimitError | None
    """The limit that has ended the search."""
    warnings: tuple[Message, ...]
    _lines: tuple[str, ...] = field(compare=False)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Verdict {self._lines[0]}>"

    def __str__(self) -> str:
        return "\n".join(self._lines if self.scenario is None else (*self._lines, str(self.scenario)))

    def _repr_html_(self) -> str:
        text = escape("\n".join(self._lines))
        return f"<pre>{text}</pre>" + ("" if self.scenario is None else format(self.scenario, "svg"))


@dataclass(frozen=True, repr=False)
class Verdicts:
    """The verdicts of all commands, in order. Unlike a list, it is true only if every one has passed."""

    _all: tuple[Verdict, ...]

    def __post_init__(self) -> None:
        if not self._all:
            raise ValueError("there must be a verdict, or `all` would hold of them")

    def __bool__(self) -> bool:
        return all(self._all)

    def __len__(self) -> int:
        return len(self._all)

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self._all)

    def __getitem__(self, place: SupportsIndex) -> Verdict:
        # A slice would be a tuple, which is true whatever it holds.
        return self._all[index(place)]

    def __repr__(self) -> str:
        return "<Verdicts " + "\n          ".join(verdict._lines[0] for verdict in self) + ">"

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def _repr_html_(self) -> str:
        return "\n".join(verdict._repr_html_() for verdict in self)
