from symccpr.cli import options as o
from symccpr.cli.output import show


def command(
    degrees: o.DegreesOrFile,
    receiver: o.Receiver = None,
    assignments: o.Set = None,
    perspective: o.Perspective = None,
    stages: o.Stages = None,
    window: o.Window = None,
    format: o.Format = o.Formats.text,
    output: o.Output = None,
) -> None:
    """Print the potential, the balance function and the area bound.

    With --stages and --window it prints the formulas of that chain instead.

    \b
    Example:
      symccpr formulas "x^d" --receiver "dfold(D)" --format latex
    """
    from symccpr.model.chain import optional_chain
    from symccpr.theory.coupled import chain_formulas
    from symccpr.theory.formulas import formulas

    system, chain = o.read_any(degrees, receiver, perspective, assignments), optional_chain(stages, window)
    result = formulas(system) if chain is None else chain_formulas(system, stages=chain.stages, window=chain.window)
    show(result, format, output)
