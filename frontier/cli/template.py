"""`frontier template`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from frontier.cli.common import say
from frontier.core.errors import InputError, unknown


def template(
    kind: Annotated[
        str,
        typer.Argument(metavar="KIND", help="The kind of problem; see `frontier list problems`."),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="KIND.xlsx unless told; or .json."),
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="The example to fill it with.")
    ] = None,
) -> None:
    """Write a workbook filled with an example, to type your own data over."""
    from frontier.files.disk import write_atomically
    from frontier.files.tables.convert import problem_tables
    from frontier.files.writer import PROBLEM_SUFFIXES, check_output, render
    from frontier.problems.registry import family

    examples = {item.name: item.problem for item in family(kind).examples()}
    if example is not None and example not in examples:
        raise unknown(f"example of {kind}:", example, examples)
    if output is None:
        output = Path(f"{kind}.xlsx")
        if output.exists():
            raise InputError(f"{output} exists, and may hold your data. Name a file with -o.")
    check_output(output, suffixes=PROBLEM_SUFFIXES)

    def plainness(name: str) -> tuple[int, int]:
        """The example that fills most tables in fewest rows shows the layout best."""
        sizes = [len(table.rows) for table in problem_tables(examples[name])]
        return sizes.count(0), sum(sizes)

    for name in [example] if example else sorted(examples, key=plainness):
        data = None
        with suppress(InputError):
            data = render(examples[name], output.suffix)
        if data:
            write_atomically(output, data)
            say(
                f"Wrote {output} with the example {name}. Fill it in, then: frontier solve {output}"
            )
            return
    raise InputError(f"One table cannot hold this {kind} problem. Use .xlsx or .json.")
