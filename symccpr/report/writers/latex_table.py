"""A booktabs table."""

from symccpr.report.document import Table
from symccpr.report.writers.latex_text import cell_latex, text_latex


def table_latex(table: Table) -> str:
    rows = [" & ".join(map(cell_latex, row)) + r" \\" for row in (table.header, *table.rows)]
    return "\n".join(
        [
            r"\begin{table}[!t]",
            rf"\caption{{{text_latex(table.caption)}}}",
            r"\centering",
            rf"\begin{{tabular}}{{{'l' * len(table.header)}}}",
            r"\toprule",
            rows[0],
            r"\midrule",
            *rows[1:],
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
        ]
    )
