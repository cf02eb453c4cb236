from typing import Annotated

import typer

from symccpr.cli import options as o
from symccpr.cli.output import UNDECIDED, show


def command(
    degrees: o.DegreesOrFile,
    load: o.Load,
    receiver: o.Receiver = None,
    assignments: o.Set = None,
    perspective: o.Perspective = None,
    stages: o.Stages = None,
    window: o.Window = None,
    chain: Annotated[
        str,
        typer.Option(
            help="terminated, circular (--load may list a load for each stage, with ; between), one-sided or "
            "one-sided-clamped."
        ),
    ] = "terminated",
    iterations: Annotated[int, typer.Option(help="The most iterations to run.")] = 10_000,
    digits: o.Digits = 10,
    format: o.Format = o.Formats.text,
    output: o.Output = None,
) -> None:
    """Run plain density evolution at one load.

    \b
    Example:
      symccpr evolve "x^3" --load 0.9 --stages 20 --window 3
    """
    from symccpr.evolution.trajectory import evolve

    system = o.read_any(degrees, receiver, perspective, assignments)
    result = evolve(system, load, stages=stages, window=window, chain=chain, iterations=iterations, digits=digits)
    show(result, format, output)
    if result.outcome == "out of iterations":
        raise typer.Exit(UNDECIDED)
