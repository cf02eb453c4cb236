from symccpr.cli import options as o
from symccpr.cli.output import show


def command(
    degrees: o.DegreesOrFile,
    receiver: o.Receiver = None,
    assignments: o.Set = None,
    perspective: o.Perspective = None,
    format: o.Format = o.Formats.text,
    output: o.Output = None,
) -> None:
    """Print the potential, the balance function and the area bound.

    \b
    Example:
      symccpr formulas "x^d" --receiver "dfold(D)" --format latex
    """
    from symccpr.theory.formulas import formulas

    show(formulas(o.read_any(degrees, receiver, perspective, assignments)), format, output)
