"""A sequence's rules as sentences for a planner."""

from collections.abc import Mapping

from frontier.core.problem import Problem
from frontier.problems.sequences.mix import counted

_MOST_PAIRS_NAMED = 6


def rule_sentences(problem: Problem) -> list[str]:
    """One for each active rule, from the problem's argument of the same name."""
    found = []
    for key in sorted(problem.active_rules()):
        value = getattr(problem, key, None)
        match key, value:
            case "max_run", int():
                found.append(f"Runs have at most {counted(value, 'unit')}.")
            case "min_run", int():
                found.append(f"Runs have at least {counted(value, 'unit')}.")
            case "frozen", tuple():
                found.append(f"The start is frozen: {counted(len(value), 'unit')}.")
            case "due" | "release", Mapping():
                units = sum(count for pairs in value.values() for _, count in pairs)
                dates = "Due dates" if key == "due" else "Earliest dates"
                found.append(f"{dates} are kept for {counted(units, 'unit')}.")
            case "forbidden", tuple():
                named = ", ".join(f"{old} → {new}" for old, new in value[:_MOST_PAIRS_NAMED])
                more = len(value) - _MOST_PAIRS_NAMED
                found.append(f"Never {named}{f', or {more:,} more changeovers' * (more > 0)}.")
            case _:
                found.append(f"The rule {key} is kept.")
    return found
