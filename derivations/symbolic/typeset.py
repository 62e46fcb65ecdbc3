"""Show mathematics, sentences and tables in a notebook."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any


def emit(markdown: str, **metadata: Any) -> None:
    """Display Markdown in a notebook, or print it anywhere else."""
    from IPython import get_ipython
    from IPython.display import display

    if get_ipython() is None:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(markdown.encode(encoding, "backslashreplace").decode(encoding))
    else:
        display({"text/markdown": markdown}, raw=True, metadata=metadata or None)


def plain(text: object) -> str:
    """A user's text, made safe to put in Markdown: it can start no markup, formula or table cell."""
    return re.sub(r"[^\w ,.:;=/()%+'-]|_", lambda match: f"&#{ord(match[0])};", " ".join(str(text).split()))


def latex(value: Any) -> str:
    """An expression or a number in LaTeX. Text is taken to be LaTeX already."""
    from derivations.symbolic.notation import in_paper_notation  # brings in SymPy

    if hasattr(value, "density"):
        ends = latex(value.low), latex(value.variable), latex(value.high)
        return rf"{latex(value.density)}, \qquad {' < '.join(ends)}"
    if isinstance(value, str):
        return re.sub(r"^(-?[\d.]+?)(?:\.0)?e\+?(-?)0*(\d+)$", r"\1 \\times 10^{\2\3}", value)
    return in_paper_notation(value)


def _width(text: str) -> int:
    return len(
        re.sub(
            r"\\(left|right|mathrm|operatorname|mathcal)|[{}^_ ]|\\[,!]",
            "",
            re.sub(r"\\(?!left|right)[a-zA-Z]+", "x", text),
        )
    )


def equation(*sides: Any) -> str:
    """Sides joined by equals signs, on one line if they fit the page."""
    texts = [latex(side) for side in sides]
    if sum(map(_width, texts)) <= 85 or len(texts) == 1:
        return f"$${' = '.join(texts)}$$"
    start = f"{texts[0]} &= " if _width(texts[0]) < 16 else rf"& {texts[0]} \\ &= "
    return rf"$$\begin{{aligned}}{start}" + r" \\ &= ".join(texts[1:]) + r"\end{aligned}$$"


def show(*sides: Any) -> None:
    """Typeset an expression, a statement, a law, or a chain of equal sides."""
    parts = [
        part for side in sides for part in (side.args if getattr(side, "is_Equality", False) else [side])
    ]
    emit(equation(*parts))


def say(markdown: str) -> None:
    """A sentence with computed numbers in it."""
    emit(markdown)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 4) -> None:
    """A Markdown table. Floats are rounded to so many significant digits."""
    cells = [[f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    emit("\n".join(f"| {' | '.join(row)} |" for row in [list(header), [":--"] * len(header), *cells]))
