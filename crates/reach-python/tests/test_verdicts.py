"""Only what has passed is true."""

import pytest

import reach

VACUOUS = "sig A {} fact { some A and no A } check { lone A }"


@pytest.mark.parametrize("model", ["cache.als", "courses.als", "folders.als"])
def test_verdicts_are_those_of_the_command(ask, model):
    verdicts, lines = reach.Spec.from_file(model).check(), ask("check", model, "--format=json")
    for verdict, line in zip(verdicts, lines, strict=True):
        assert verdict.command == reach.Command(index=line["index"], kind=line["kind"], name=line["name"])
        assert (bool(verdict), verdict.passed, verdict.decided) == (line["passed"], line["passed"], True)
        assert verdict.found == (verdict.scenario is not None) == (line["scenario"] is not None)
        assert not verdict.found or verdict.scenario.size == line["scenario"]["size"]
    assert bool(verdicts) == all(verdicts) == all(line["passed"] for line in lines)


@pytest.mark.parametrize(
    ("text", "passes"),
    [
        ("check { lone A }", False),
        ("check { lone A } expect 1", True),
        ("check { A in A } expect 1", False),
        ("run { some A } expect 0", False),
        ("run { #A = 5 } expect 1", False),
        ("run { #A = 5 }", True),
    ],
)
def test_truth_follows_the_expectation(text, passes):
    spec = reach.Spec.from_text("sig A {} " + text)
    assert bool(spec.check(0, no_warnings=True)) is bool(spec.check(no_warnings=True)) is passes


def test_a_time_limit_is_no_pass_and_holds_up_no_other_command(hard):
    verdicts = reach.Spec.from_file(hard).check(timeout=1, jobs=1, no_warnings=True)
    crowded, easy, _ = verdicts
    assert easy
    assert not any([crowded, crowded.passed, crowded.decided, crowded.found, verdicts, all(verdicts)])
    assert isinstance(crowded.error, reach.TimeLimitError)
    assert str(crowded).startswith("UNDECIDED: check crowded: the time limit passed")


def test_no_time_at_all_is_no_pass(cache):
    assert not any(verdict or verdict.decided for verdict in cache.check(timeout=0))


def test_another_limit_is_no_pass():
    verdict = reach.Spec.from_text("sig A { f: A -> A } check { no f } for exactly 999 A").check(0)
    assert (bool(verdict), verdict.decided, type(verdict.error)) == (False, False, reach.LimitError)


def test_a_bad_command_fails_the_check_of_all():
    with pytest.raises(reach.ModelError, match="calls itself"):
        reach.Spec.from_text("sig A {} pred p { p } check { A in A } run p").check()


def test_verdicts_give_no_tuple_and_are_never_empty(cache):
    with pytest.raises(TypeError):
        cache.check(steps=2)[1:]
    with pytest.raises(ValueError, match="must be a verdict"):
        reach.Verdicts(())
    assert len(reach.Spec.from_text("sig A {}").check()) == 1


def test_commands_of_one_name_are_each_checked(graphs):
    spec = reach.Spec.from_text("sig A {} check c { #A < 4 } check c { lone A }")
    assert [bool(spec.check(command)) for command in spec.commands] == [True, False]
    with pytest.raises(reach.OptionError, match="another model"):
        spec.check(graphs.commands[0])


def test_a_check_of_nothing_warns_and_can_be_denied():
    spec = reach.Spec.from_text(VACUOUS)
    with pytest.warns(reach.ModelWarning, match="checks nothing") as caught:
        verdict = spec.check(0)
    assert caught[0].filename == __file__
    assert verdict.hollow
    assert "checks nothing" in verdict.warnings[0].message
    with pytest.raises(reach.ModelError, match="checks nothing"):
        spec.check(deny_warnings=True)


def test_a_size_that_the_scope_lacks_is_told(graphs):
    with pytest.warns(reach.ModelWarning, match="no size above 6"):
        assert graphs.count(size=7) == 0


def test_a_proof_for_every_length_has_its_invariant(ask, cache):
    [line] = ask("check", "cache.als", "--format=json", "--command=1", "--steps=1..", "--invariant")
    verdict = cache.check(1, steps="1..", invariant=True)
    assert verdict.every_length
    assert list(verdict.invariant) == line["invariant"]
    bounded = cache.check(1, invariant=True, steps=2)
    assert (bounded.every_length, bounded.invariant) == (False, None)


def test_length_first_and_any():
    spec = reach.Spec.from_text("sig A {} var sig B in A {} run { #A = 2 or (no B and after some B) }")
    least, shortest = spec.check(0).scenario, spec.check(0, length_first=True).scenario
    assert [(trace.size, len(trace.states)) for trace in (least, shortest)] == [(1, 2), (2, 1)]
    assert spec.check(0, any=True).found
