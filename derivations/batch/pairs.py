"""A notebook is a .py and an .ipynb. Which was edited is decided by content, never by timestamps.

The .ipynb records a digest of the cells that the two last shared. The half that still has it is the stale
one.
"""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from derivations.plotting.saving import write_whole

State = Literal["in step", "py", "ipynb", "conflict"]
_KERNELSPEC = {"display_name": "Python 3", "language": "python", "name": "python3"}


def _own_cells(notebook: Any) -> list[Any]:
    """The cells, without those that papermill adds to a run."""
    added = {"injected-parameters", "papermill-error-cell-tag"}
    return [cell for cell in notebook.cells if not added & set(cell.metadata.get("tags", ()))]


def digest(notebook: Any) -> str:
    cells = [
        (cell.cell_type, cell.source.strip(), cell.metadata.get("tags") or [])
        for cell in _own_cells(notebook)
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def normalise(notebook: Any) -> Any:
    """Strip what differs between two runs, and number the cells."""
    import nbformat

    notebook.cells = _own_cells(notebook)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        kept = {key: value for key, value in cell.metadata.items() if key in ("tags", "jupyter") and value}
        cell.metadata = nbformat.from_dict(kept)
        for output in cell.get("outputs", ()):
            # A widget needs a live kernel. Its still picture stays.
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    metadata = {
        "kernelspec": _KERNELSPEC,
        "language_info": {"name": "python"},
        "uav_corridor": {"digest": digest(notebook)},
    }
    notebook.metadata, notebook.nbformat_minor = nbformat.from_dict(metadata), 5
    return notebook


def recorded(notebook: Any, kind: str) -> list[Any]:
    """What a run left in its outputs' metadata under this key: its checks, or its figures."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return [output.metadata[kind] for output in outputs if kind in output.get("metadata", {})]


def _state(halves: dict[str, Any]) -> State:
    if "ipynb" not in halves:
        return "py"
    if "py" not in halves:
        return "ipynb"
    script_digest, notebook_digest = digest(halves["py"]), digest(halves["ipynb"])
    shared = halves["ipynb"].metadata.get("uav_corridor", {}).get("digest")
    if script_digest == notebook_digest:
        return "in step"
    return "py" if notebook_digest == shared else "ipynb" if script_digest == shared else "conflict"


@dataclass(frozen=True)
class Pair:
    folder: Path
    name: str

    def path(self, half: str) -> Path:
        return self.folder / f"{self.name}.{half}"

    def read(self, half: str) -> Any:
        import jupytext
        import nbformat

        try:
            text = self.path(half).read_text(encoding="utf-8")
            return (
                jupytext.reads(text, fmt="py:percent") if half == "py" else nbformat.reads(text, as_version=4)
            )
        except ValueError as error:
            raise ValueError(f"{self.path(half)} cannot be read as a notebook: {error}") from None

    def _halves(self) -> dict[str, Any]:
        return {half: self.read(half) for half in ("ipynb", "py") if self.path(half).exists()}

    def state(self) -> State:
        """Either "in step", the half that holds the edits, or "conflict" if both may."""
        return _state(self._halves())

    def current(self, keep: str | None = None) -> tuple[Any, State]:
        """The half to run, and the pair's state. A conflict raises, unless `keep` names the half to use."""
        halves = self._halves()
        state = _state(halves)
        if state == "conflict" and keep is None:
            raise ValueError(
                f"{self.name}.py and {self.name}.ipynb differ, and both have been edited. Merge them by hand,"
                " or run `uav-corridor sync --keep py` (or `--keep ipynb`), which saves a copy of the other"
                " half"
            )
        winner = keep if state == "conflict" else state
        return normalise(halves["ipynb" if winner == "ipynb" else "py"]), state

    def has_run(self) -> bool:
        return all(
            cell.execution_count
            for cell in self.read("ipynb").cells
            if cell.cell_type == "code" and cell.source
        )

    def back_up(self, half: str) -> Path:
        copies = (self.folder / f"{self.name}.{half}.{number}.bak" for number in range(1, 10**6))
        copy = next(path for path in copies if not path.exists())
        write_whole(copy, self.path(half).read_bytes())
        return copy

    def write(self, notebook: Any) -> None:
        """Put both halves in step with this notebook."""
        import jupytext
        import nbformat

        notebook = normalise(notebook)
        if not self.path("py").exists() or digest(self.read("py")) != digest(notebook):
            bare = nbformat.from_dict(
                {**notebook, "metadata": {"jupytext": {"notebook_metadata_filter": "-all"}}}
            )
            write_whole(self.path("py"), (jupytext.writes(bare, fmt="py:percent").rstrip() + "\n").encode())
        write_whole(self.path("ipynb"), (nbformat.writes(notebook) + "\n").encode())
        self.let_jupyterlab_open()

    def let_jupyterlab_open(self) -> None:
        """JupyterLab refuses a pair whose .ipynb is the newer file."""
        if self.path("ipynb").stat().st_mtime > self.path("py").stat().st_mtime:
            os.utime(self.path("py"))
