"""The keyword arguments of each call, for type checkers. The extension module is what reads them."""

from collections.abc import Mapping
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

from ._reach import Scenario
from ._values import Command

Path: TypeAlias = str | PathLike[str]
Data: TypeAlias = Mapping[str, object] | Scenario | Path
Which: TypeAlias = Command | int | str
Texts: TypeAlias = str | list[str] | tuple[str, ...]


class Common(TypedDict, total=False):
    scope: int | None
    but: str | None
    timeout: float | None
    no_warnings: bool


class Problem(Common, total=False):
    where: Texts | None
    steps: int | Literal["1.."] | None
    events: Texts | None
    symmetry: Literal["exact", "alloy", "off"]
    ignore: Texts | None
    ignore_fixed: bool
    prefer: Literal["lean", "full"]
    order: Texts | None
    overflow: Literal["wrap", "forbid"]
    deny_warnings: bool
    size: int | range | None
    length: int | range | None
    partial: Data | None
    jobs: int | None


class Goals(Problem, total=False):
    minimize: Texts | None
    maximize: Texts | None
    nearest: Data | None


class Steering(Goals, total=False):
    distinct_on: Texts | None
    minimal: bool


class Listing(Steering, total=False):
    limit: int | None
    shard: tuple[int, int] | None
    state: Path | None
    strategy: Literal["search", "blocking"]


class Sampling(Steering, total=False):
    limit: int
    seed: int


class Checking(Goals, total=False):
    any: bool
    length_first: bool
    invariant: bool


class Verifying(Common, total=False):
    open: bool
