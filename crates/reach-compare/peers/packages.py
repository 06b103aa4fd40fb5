"""The lightest choice of versions in a file of packages, by OR-Tools' CP-SAT on two workers.

Usage: packages.py DATA.json SECONDS. It prints {"optimum": [N]}, or exits with 3 if that is not proved.
"""

import json
import sys
from collections import defaultdict

from ortools.sat.python import cp_model


def main(path: str, seconds: float) -> int:
    with open(path, encoding="utf-8") as file:
        data = json.load(file)
    package: dict[str, str] = dict(data["fields"]["of"])
    model = cp_model.CpModel()
    installed = {version: model.new_bool_var(version) for version in package}
    versions: dict[str, list[str]] = defaultdict(list)
    for version, name in package.items():
        versions[name].append(version)
    for name, own in versions.items():
        limit = model.add_exactly_one if name in data["sigs"]["Root"] else model.add_at_most_one
        limit(installed[version] for version in own)
    accepted: dict[tuple[str, str], list[str]] = defaultdict(list)
    for version, other in data["fields"]["accepts"]:
        accepted[version, package[other]].append(other)
    for (version, _), others in accepted.items():
        model.add_bool_or([~installed[version], *(installed[other] for other in others)])
    model.minimize(sum(size * installed[version] for version, size in data["fields"]["bytes"]))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(model) != cp_model.OPTIMAL:
        return 3
    print(json.dumps({"optimum": [round(solver.objective_value)]}))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], float(sys.argv[2])))
