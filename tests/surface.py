"""Describes today's public names, commands and choices, in the form of released/surface.json.

This is the only place where the tests of the release meet internal modules, so it may follow them.
"""

import inspect
from enum import EnumType
from importlib import import_module

import typer

from frontier.algorithms.registry import algorithms_for
from frontier.cli import app
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.core.settings import describe_settings
from frontier.problems import Line, registry
from frontier.problems.instances import generator_options
from frontier.studies.catalog import STUDIES


def resolve(path):
    """What `module:Name.member` stands for. A field or an instance's attribute gives None."""
    module, _, names = path.partition(":")
    found = import_module(module)
    for name in names.split("."):
        if found is Run:
            line = Line({"A": 1})
            if name in vars(Run(line, goal_for(line, ["setups"]))):
                return None
        if name in getattr(found, "__dataclass_fields__", ()):
            return None
        found = getattr(found, name)
    return found


def parameters(function):
    """[name, kind, default as text or None] for each parameter."""
    listed = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    return [
        [item.name, item.kind.name, None if item.default is item.empty else repr(item.default)]
        for item in listed
    ]


def commands():
    """By command: its arguments in order, and each flag with what it takes."""
    top = typer.main.get_command(app)
    return {name: _command(command) for name, command in {"": top, **top.commands}.items()}


def _command(command):
    flags = {
        flag: {
            "takes_value": not item.is_flag,
            "repeats": item.multiple,
            "choices": _members(item.type_descriptor.annotation),
        }
        for item in command.params
        if item.param_type_name == "option"
        for flag in (*item.opts, *item.secondary_opts)
    }
    return {
        "arguments": sum(item.param_type_name == "argument" for item in command.params),
        "required": sum(item.required for item in command.params),
        "flags": flags,
    }


def _members(annotation):
    return [member.value for member in annotation] if isinstance(annotation, EnumType) else []


def names():
    """The names that users type, as nested mappings that end in lists."""
    return {"studies": list(STUDIES), "kinds": {kind: _family(kind) for kind in registry.KINDS}}


def _family(kind):
    family = registry.family(kind)
    return {
        "objectives": list(family.objectives),
        "examples": [example.name for example in family.examples()],
        "generator": _choices(generator_options(kind)),
        "algorithms": {
            name: _choices(describe_settings(algorithm.settings))
            for name, algorithm in algorithms_for(kind).items()
        },
    }


def _choices(settings):
    return {name: list(setting.choices) for name, setting in settings.items()}
