import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from symccpr.cli import options as o
from symccpr.cli.output import FAILED, exit_for, progress
from symccpr.errors import InputError, quote, warn
from symccpr.report.plots.saving import figure_format, save_figure


class Kinds(StrEnum):
    potential = "potential"
    balance = "balance"
    exit = "exit"
    loss = "loss"
    wave = "wave"
    curve = "curve"
    windows = "windows"
    region = "region"


# The options that a kind needs, and those that it also takes.
_OPTIONS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    **dict.fromkeys(("potential", "balance", "exit", "loss"), ((), ("load",))),
    "wave": (("load", "stages", "window"), ("iterations",)),
    "curve": (("stages", "window"), ("digits",)),
    "windows": (("stages", "windows"), ("jobs",)),
    "region": ((), ("stages", "windows", "jobs")),
}


def _checked(kind: str, options: dict[str, Any]) -> dict[str, Any]:
    needed, optional = _OPTIONS[kind]
    given = {name: value for name, value in options.items() if value not in (None, [])}
    if missing := [f"--{name}" for name in needed if name not in given]:
        raise InputError(f"plot {kind} needs {' and '.join(missing)}")
    if extra := [f"--{name}" for name in given if name not in needed + optional]:
        raise InputError(f"plot {kind} does not take {' or '.join(extra)}")
    return given


def _loads(kind: str, texts: list[str] | None) -> Any:
    if not texts:
        return None
    if kind not in ("potential", "balance"):
        if len(texts) > 1:
            raise InputError(f"plot {kind} takes one --load")
        return texts[0]
    for text in texts:
        if re.fullmatch(r"\s*\d+,\d+\s*", text):
            raise InputError(f"{quote(text)} may be one load or two: write a decimal point, or repeat --load")
    return [part for text in texts for part in text.split(",")]


def _draw(kind: str, system: Any, given: dict[str, Any]) -> tuple[Any, Any]:
    """The axes, and the result behind them if there is one."""
    import symccpr as sc

    draw = getattr(sc, f"plot_{kind}")
    if kind in ("potential", "balance", "exit", "loss"):
        return draw(system, given.get("load")), None
    with progress() as report:
        if kind == "wave":
            result = sc.evolve(system, **given)
        elif kind == "curve":
            result = sc.coupled_threshold(system, progress=report, **{"digits": 6} | given)
        else:
            result = (sc.table if kind == "windows" else sc.region)(system, progress=report, **given)
    return draw(result), result


def command(
    kind: Annotated[Kinds, typer.Argument(metavar="KIND", help=f"{', '.join(Kinds)}.")],
    degrees: o.DegreesOrFile,
    output: Annotated[Path, typer.Option(help="A .pdf, .svg, .png or .pgf file.")],
    receiver: o.Receiver = None,
    assignments: o.Set = None,
    perspective: o.Perspective = None,
    loads: Annotated[
        list[str] | None,
        typer.Option(
            "--load", metavar="G", help="potential, balance: further loads; loss: the largest; else the load."
        ),
    ] = None,
    stages: o.Stages = None,
    window: o.Window = None,
    windows: o.Windows = None,
    iterations: Annotated[int | None, typer.Option(help="wave: the most iterations to run.")] = None,
    digits: Annotated[int | None, typer.Option(help="curve: the decimals of the threshold, 6 by default.")] = None,
    jobs: Annotated[int | None, typer.Option(help="windows, region: the number of local processes.")] = None,
) -> None:
    """Draw a figure, one IEEE column wide.

    \b
    Example:
      symccpr plot potential "x^3" --load 0.7 --load 1 --output potential.pdf
      symccpr plot wave "x^3" --load 0.9 --stages 40 --window 3 --output wave.pdf
    """
    figure_format(output)
    options = {"load": _loads(kind, loads), "stages": stages, "window": window, "iterations": iterations}
    given = _checked(kind, options | {"windows": o.whole_numbers(windows, "--windows"), "digits": digits, "jobs": jobs})
    if kind == "region" and not degrees.lower().endswith(".toml"):
        raise InputError(f"plot region takes a system file with two classes of users, not {quote(degrees)}")
    system = (o.read_any if kind in ("wave", "region") else o.read_cpr)(degrees, receiver, perspective, assignments)

    import matplotlib.pyplot as plt

    ax, result = _draw(kind.value, system, given)
    try:
        save_figure(ax, output)
    finally:
        plt.close(ax.figure)
    if kind == "wave" and result.outcome == "out of iterations":
        warn(f"the wave was still moving after {result.iterations:,} iterations")
    if kind == "windows" and result.failures:
        warn(f"a point is missing from the plot: {result.failures[0].message}")
    if getattr(result, "failures", None):
        raise typer.Exit(FAILED)
    exit_for([result] if kind == "curve" else getattr(result, "numbers", ()))
