"""What a type checker makes of the stubs. `mypy --strict` also fails on an `ignore` that is not needed."""

from typing import assert_type

import reach


def use(spec: reach.Spec) -> None:
    assert_type(spec.check(), reach.Verdicts)
    assert_type(spec.check(spec.commands[0], steps="1..", any=True).scenario, reach.Scenario | None)
    assert_type(next(spec.scenarios("show", size=range(3), shard=(0, 2)))["Node"], set[tuple[str | int, ...]])
    assert_type(spec.verify({"sigs": {"Node": ["a"]}}, open=True).violations[0].state, int | None)
    assert_type(spec.count(where=["some Node"]).sizes, dict[int, int])
    spec.count(scop=3)  # type: ignore[call-arg]
    spec.count(symmetry="none")  # type: ignore[arg-type]
    spec.why(limit=1)  # type: ignore[call-arg]
