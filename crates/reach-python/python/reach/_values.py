"""Answers that are plain values. The extension module fills them in."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias, final

Atom: TypeAlias = str | int
Relation: TypeAlias = set[tuple[Atom, ...]]


@dataclass(frozen=True, kw_only=True)
class Place:
    """Where something is written."""

    file: str
    line: int | None
    """From 1. Data that is in no file has none."""
    column: int | None
    text: str
    """What a model has there, or the subscripts that lead there in dicts and lists."""


@dataclass(frozen=True, kw_only=True)
class Message:
    """Words about a place in the model. It prints as the command line draws it."""

    message: str
    place: Place | None
    _drawn: str = field(repr=False)

    def __str__(self) -> str:
        return self._drawn


@dataclass(frozen=True, kw_only=True)
class Command:
    """A `run` or a `check`. Unlike its name, it stands for just one command of its model."""

    index: int
    kind: Literal["run", "check"]
    name: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


@final
class Count(int):
    """A number of scenarios."""

    sizes: dict[int, int]
    """How many each size has."""
    complete: bool
    """False if the `limit` was reached, so that there may be more."""
    optimum: tuple[int, ...] | None
    """The best value of each objective."""

    def __repr__(self) -> str:
        return f"{self:d}" if self.complete else f"at least {self:d}"


class Event(NamedTuple):
    """A predicate that holds of a step."""

    name: str
    arguments: tuple[Atom | Relation, ...]


@dataclass(frozen=True, kw_only=True)
class Change:
    """What a scenario adds to a relation of the `nearest` data, and what it removes."""

    relation: str
    state: int | None
    add: Relation
    remove: Relation


@dataclass(frozen=True, kw_only=True)
class Reason(Message):
    """A minimal set of constraints that leaves a command no scenario."""

    constraints: tuple[Place, ...]
    vacuous: bool
    """Whether none of them is of the command."""


@dataclass(frozen=True, kw_only=True)
class Violation(Message):
    """A constraint that data breaks."""

    state: int | None
    """In a trace or a log, the first state that shows it."""
    cases: tuple[dict[str, Atom | Relation], ...]
    """The values of its variables that break it: the first hundred ways."""
    count: int
    """How many ways there are."""


@dataclass(frozen=True, kw_only=True)
class Verification:
    """Whether data conforms to a model. It is true only if it does."""

    conforms: bool
    violations: tuple[Violation, ...]
    notes: tuple[str, ...]
    """What the answer is limited to: some integers, or a solver's scope."""
    _drawn: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.conforms

    def __str__(self) -> str:
        return self._drawn
