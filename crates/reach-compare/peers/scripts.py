"""What a script does with Reach, timed from inside a running interpreter. It prints one JSON object.

Usage: scripts.py module|command MODEL INDEX SCOPE LIMIT REACH
       scripts.py check MODEL INDEX SECONDS [SCOPE]
"""

import json
import subprocess
import sys
import time

import reach


def by_module(model: str, index: str, scope: str, limit: str, _binary: str) -> tuple[int, int]:
    """Reads every relation of every state, and every event. Gives the scenarios, and what they hold."""
    spec = reach.Spec.from_file(model)
    scenarios = items = 0
    for scenario in spec.scenarios(index, scope=int(scope), limit=int(limit), no_warnings=True):
        scenarios += 1
        if scenario.loop is None:
            items += sum(map(len, scenario.relations.values()))
            continue
        for state in scenario.states:
            items += sum(map(len, state.relations.values())) + len(state.events)
    return scenarios, items


def by_command(model: str, index: str, scope: str, limit: str, binary: str) -> tuple[int, int]:
    """Likewise. It leaves the lists as they are, and makes no sets of them."""
    call = [binary, "list", model, "--command", index, "--scope", scope, "--limit", limit]
    scenarios = items = 0
    with subprocess.Popen([*call, "--format=jsonl", "--no-warnings"], stdout=subprocess.PIPE) as process:
        for scenario in map(json.loads, process.stdout or ()):
            scenarios += 1
            bound = sum(map(len, [*scenario["parameters"].values(), *scenario["witnesses"].values()]))
            for state in scenario.get("states", (scenario,)):
                items += sum(map(len, state["sigs"].values())) + sum(map(len, state["fields"].values()))
                items += bound + len(state.get("events", ()))
    return scenarios, items


def check(model: str, index: str, seconds: str, scope: str = "") -> dict[str, object] | None:
    """The best of the verdicts that fit in the time, with and without reading the model. None for a `run`."""
    if reach.Spec.from_file(model).commands[int(index)].kind != "check":
        return None
    whole: list[float] = []
    searches: list[float] = []
    while sum(whole) < float(seconds):
        start = time.perf_counter()
        spec = reach.Spec.from_file(model)
        read = time.perf_counter()
        verdict = spec.check(index, scope=int(scope) if scope else None, timeout=10, no_warnings=True)
        end = time.perf_counter()
        whole.append(end - start)
        searches.append(end - read)
    found = verdict.found if verdict.decided else None
    return {"seconds": min(whole), "search_seconds": min(searches), "found": found}


def main(task: str, *arguments: str) -> dict[str, object] | None:
    if task == "check":
        return check(*arguments)
    start = time.perf_counter()
    counts = (by_module if task == "module" else by_command)(*arguments)
    return {"seconds": time.perf_counter() - start, "counts": counts}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
