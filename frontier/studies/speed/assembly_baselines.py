"""What a user would write for CP-SAT to sequence a Renault day."""

from collections import Counter
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from frontier.problems.assembly_line.problem import AssemblyLine

VIOLATION_WEIGHT = 1000


def cp_sat_plans(line: AssemblyLine, cores: int, seconds: float) -> list[list[str]]:
    """Every plan found while minimising setups plus weighted violations, with an open boundary.

    In its favour, variants that differ only in minor options are one class, today's plan is a
    complete hint, and building the model is not on its clock.
    """
    assert line.origin and line.origin.current and line.boundary == "open"
    today, ratios = line.origin.current, [r for r in line.ratios or () if r.priority == "high"]
    groups, parts = dict(line.groups or {}), line.to_dict()["parts"]
    class_of = {
        name: (groups.get(name, name), *(parts.get(name, {}).get(r.part, 0) > 0 for r in ratios))
        for name in line.demand
    }
    demand, model = Counter(class_of[name] for name in today), cp_model.CpModel()

    def variable(hint: int, most: int = 1) -> Any:
        new = model.new_int_var(0, most, "")
        model.add_hint(new, int(hint))
        return new

    def flags(classes: list[Any]) -> list[Any]:
        made = [variable(class_of[name] in classes) for name in today]
        for flag, row in zip(made, chosen, strict=True):
            model.add(flag == sum(row[kind] for kind in classes))
        return made

    chosen = [{kind: variable(kind == class_of[name]) for kind in demand} for name in today]
    for row in chosen:
        model.add_exactly_one(row.values())
    for kind, count in demand.items():
        model.add(sum(row[kind] for row in chosen) == count)
    colours = [line.previous_group, *(class_of[name][0] for name in today)]
    setups, excess = [variable(a != b) for a, b in pairwise(colours)], []
    for colour in dict.fromkeys(colours[1:]):
        painted = flags([kind for kind in demand if kind[0] == colour])
        before = [int(colour == colours[0]), *painted]
        for setup, last, now in zip(setups, before, painted, strict=False):
            model.add(setup >= now - last)
        for first in range(
            len(today) - line.run_limit if colours.count(colour) > line.run_limit else 0
        ):
            model.add(sum(painted[first : first + line.run_limit + 1]) <= line.run_limit)
    for index, ratio in enumerate(ratios, 1):
        past = [int(unit.parts.get(ratio.part, 0) > 0) for unit in line.history or ()]
        needs = [*past, *flags([kind for kind in demand if kind[index]])]
        hints = [*past, *(int(class_of[name][index]) for name in today)]
        for after in range(len(past) + 1, len(needs) + ratio.window):
            window = slice(max(0, after - ratio.window), after)
            excess.append(variable(max(0, sum(hints[window]) - ratio.at_most), ratio.window))
            model.add(excess[-1] >= sum(needs[window]) - ratio.at_most)
    model.minimize(VIOLATION_WEIGHT * sum(excess) + sum(setups))

    plans = [list(today)]

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            left = {kind: [name for name in today if class_of[name] == kind] for kind in demand}
            kinds = (next(kind for kind in row if self.value(row[kind])) for row in chosen)
            plans.append([left[kind].pop() for kind in kinds])

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = cores, seconds
    solver.solve(model, Collector())
    return plans
