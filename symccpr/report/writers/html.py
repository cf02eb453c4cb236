"""HTML for Jupyter, whose MathJax typesets the formulas."""

import html
from collections.abc import Sequence

from symccpr.report.document import Block, Cell, Equation, Heading, Math, Paragraph, Values, spans
from symccpr.report.writers.markdown import display, values_table


def _text(text: str) -> str:
    escaped = html.escape(text)
    # MathJax would read a user's dollar signs and backslashes too.
    return f'<span class="tex2jax_ignore mathjax_ignore">{escaped}</span>' if "$" in text or "\\" in text else escaped


def _cell(cell: Cell) -> str:
    return "".join(
        f"${html.escape(span.latex)}$"
        if isinstance(span, Math)
        else _text(span if isinstance(span, str) else span.text)
        for span in spans(cell)
    )


def _row(cells: Sequence[Cell], tag: str) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{_cell(cell)}</{tag}>' for cell in cells) + "</tr>"


def _paragraph(content: Cell) -> str:
    return f"<p>{_cell(content)}</p>" if content else ""


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h4>{_text(block.text)}</h4>"
    if isinstance(block, Paragraph):
        return _paragraph(block.content)
    if isinstance(block, Equation):
        return f"{_paragraph(block.title)}<div>$${html.escape(display(block))}$$</div>"
    table = values_table(block) if isinstance(block, Values) else block
    caption = f"<caption>{_text(table.caption)}</caption>" if table.caption else ""
    body = "\n".join(_row(row, "td") for row in table.rows)
    head = _row(table.header, "th")
    return f"<table>{caption}<thead>{head}</thead><tbody>\n{body}\n</tbody></table>{_paragraph(table.note)}"


def write(blocks: Sequence[Block]) -> str:
    return "\n".join(map(_block, blocks)) + "\n"
