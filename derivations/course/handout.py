"""Editable copies of the notebooks, with their solutions or without."""

import re
from pathlib import Path

import nbformat

from derivations.batch import stamps
from derivations.batch.catalogue import notebook_names, shipped_notebooks
from derivations.batch.pairs import Pair
from derivations.course.reading import tags
from derivations.plotting.saving import write_whole

_SOLUTION_CELL = re.compile(r'(?ms)^# %%[^\n]*tags=\[[^\]\n]*"solution".*?(?=^# %%|\Z)')


def _without_solutions(pair: Pair) -> dict[str, bytes]:
    notebook, earlier = pair.read("ipynb"), pair.read("ipynb")
    notebook.cells = [cell for cell in notebook.cells if "solution" not in tags(cell)]
    for count, cell in enumerate((cell for cell in notebook.cells if cell.cell_type == "code"), start=1):
        cell.execution_count = count
    # No other cell uses what a solution defines, so their outputs stand.
    stamps.stamp(notebook, earlier, executed=stamps.is_sealed(earlier))
    texts = {
        "ipynb": nbformat.writes(notebook),
        "py": _SOLUTION_CELL.sub("", pair.path("py").read_text("utf-8")),
    }
    return {half: (text.rstrip() + "\n").encode() for half, text in texts.items()}


def hand_out(target: Path, student: bool = False) -> tuple[list[str], list[str]]:
    """Copy the paired notebooks. Returns the names copied, and those left alone because a half was there."""
    source, copied, kept = shipped_notebooks(), [], []
    for name in notebook_names(source):
        pair, original = Pair(target, name), Pair(source, name)
        # Adding the missing half would let it pass for an edit of the user's.
        if any(pair.path(half).exists() or pair.path(half).is_symlink() for half in ("py", "ipynb")):
            kept.append(name)
            continue
        halves = _without_solutions(original) if student else {}
        for half in ("ipynb", "py"):
            write_whole(pair.path(half), halves.get(half) or original.path(half).read_bytes())
        copied.append(name)
    if not (target / "jupytext.toml").exists():
        write_whole(target / "jupytext.toml", (source / "jupytext.toml").read_bytes())
    return copied, kept
