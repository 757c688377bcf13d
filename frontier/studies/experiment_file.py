"""An experiment written as a small TOML file."""

import tomllib
from pathlib import Path
from typing import Any

import msgspec

from frontier.core.errors import InputError, unknown
from frontier.core.problem import Problem
from frontier.files.options import OPTIONS, SIDE_TABLES, ReadOptions
from frontier.files.reader import load
from frontier.problems.instances import generate
from frontier.studies.experiments import experiment
from frontier.studies.study import Study


class _Content(msgspec.Struct, forbid_unknown_fields=True):
    problems: dict[str, dict[str, Any]]
    algorithms: list[str]
    settings: dict[str, dict[str, Any]] = {}
    seeds: int | list[int] = 1
    objectives: list[str] | None = None
    weights: dict[str, float] | None = None
    limits: dict[str, float] | None = None
    all_levels: bool = False
    time_limit: float | None = None
    reference: str = "auto"
    reference_time_limit: float = 30


def read_experiment(path: Path) -> Study:
    try:
        content = msgspec.convert(tomllib.loads(path.read_text("utf-8-sig")), _Content)
        problems = {
            name: described_problem(path.parent, keys) for name, keys in content.problems.items()
        }
        options = msgspec.structs.asdict(content)
        options.update(problems=problems, name=path.stem)
        return experiment(**options)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except (tomllib.TOMLDecodeError, msgspec.ValidationError, RecursionError) as error:
        raise InputError(f"{path} is not a valid experiment: {error}.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def described_problem(folder: Path, keys: dict[str, Any]) -> Problem:
    """A generator with its options, or a file and problem options as on the command line."""
    options = {key.replace("-", "_"): value for key, value in keys.items()}
    if "generate" in options:
        return generate(options.pop("generate"), options)
    known = ["file", "generate", *OPTIONS]
    for key in options:
        if key not in known:
            raise unknown("key of a problem:", key, known)
        if key in ("file", *SIDE_TABLES):
            options[key] = folder / str(options[key])
    return load(options.pop("file", None), ReadOptions(**options)).problem
