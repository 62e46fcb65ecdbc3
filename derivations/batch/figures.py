"""Regenerate figures, with an index and a record of how each was made."""

import json
import platform
import sys
from collections.abc import Mapping, Sequence
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from derivations.batch.catalogue import choose_figures, shipped_notebooks
from derivations.batch.pairs import Pair, recorded
from derivations.batch.session import assigned_names, unknown_parameter
from derivations.batch.values import READERS, read_value
from derivations.plotting.saving import COMMITTED_MARKER, DEFAULT_OUTPUT, refuse_committed, write_whole
from derivations.symbolic.typeset import plain

RECORD, INDEX = "run.json", "README.md"
_INDEX_TITLE = "# Figures\n\nWritten by `uav-corridor figures`."
_VERSIONED = ("uav-corridor", "sympy", "mpmath", "python-flint", "numpy", "scipy", "matplotlib", "papermill")


def read_parameter_file(path: Path) -> dict[str, Any]:
    """Overrides from YAML. Values stay text, since YAML would read 1e-3 as a word and 1:30 as ninety."""
    import yaml

    try:
        content = yaml.load(path.read_bytes(), Loader=yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not valid YAML: {error}") from None
    if content and not isinstance(content, dict):
        raise ValueError(f"{path} must hold lines of the form `name: value`")
    return content or {}


def declared_parameters(notebook: Any) -> list[str]:
    cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())]
    return [name for cell in cells for name in assigned_names(cell.source)]


def _destination(output_dir: Path | None, is_default_run: bool) -> Path:
    committed = shipped_notebooks().parent / "figures"
    if output_dir is None:
        in_checkout = (committed / COMMITTED_MARKER).exists() and Path.cwd().resolve().is_relative_to(
            committed.parent
        )
        return committed if is_default_run and in_checkout else DEFAULT_OUTPUT
    if not is_default_run:
        refuse_committed(output_dir)
    return output_dir


def make_figures(
    choices: Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    *,
    output_dir: Path | None = None,
    notebooks: Path | None = None,
    jobs: int | None = None,
) -> list[str]:
    """Run the chosen figures' notebooks, each with the overrides that it declares.

    Returns those that failed.
    """
    from derivations.batch.running import Job, run_all

    folder, overrides = notebooks or shipped_notebooks(), dict(overrides or {})
    if "output_dir" in overrides:
        given = overrides.pop("output_dir")
        output_dir = output_dir or Path(given)
    sources, failed = {}, []
    for name in choose_figures(folder, choices):
        try:
            sources[name], state = Pair(folder, name).current()
        except ValueError as error:
            print(f"{name}: FAILED: {error}", file=sys.stderr)
            failed.append(name)
            continue
        if state != "in step":
            print(
                f"{name}: running the edited .{state}; `uav-corridor sync` updates the other half",
                file=sys.stderr,
            )
    declared = {name: declared_parameters(notebook) for name, notebook in sources.items()}
    known = sorted({parameter for names in declared.values() for parameter in names})
    for parameter, value in overrides.items():
        if parameter not in known:
            raise unknown_parameter(parameter, known, "this choice of figures")
        if parameter in READERS:
            read_value(parameter, value, many=True)
        if untouched := [name for name in sources if parameter not in declared[name]]:
            print(f"{parameter} does not apply to {', '.join(untouched)}", file=sys.stderr)

    target = _destination(
        output_dir, is_default_run=not overrides and folder.resolve() == shipped_notebooks()
    )
    record = _read_record(target)
    target.mkdir(parents=True, exist_ok=True)
    queue = [
        Job(name, notebook, folder, {key: value for key, value in overrides.items() if key in declared[name]})
        for name, notebook in sources.items()
    ]
    with closing(run_all(queue, jobs)) as outcomes:
        for outcome in outcomes:
            if outcome.failure:
                failed.append(outcome.name)
                continue
            for file, content in outcome.files.items():
                write_whole(target / file, content)
            record["figures"] |= _entries(outcome.name, outcome.notebook)
            _write_record(target, record)
    print(f"{len(queue) - len(set(failed) & set(sources))} figure(s) in {target}", file=sys.stderr)
    return sorted(failed)


def _read_record(target: Path) -> dict[str, Any]:
    path = target / RECORD
    if not path.exists():
        return {"format": 1, "figures": {}}
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        if record["format"] == 1 and isinstance(record["figures"], dict):
            return record
    except (ValueError, KeyError, TypeError):
        pass
    raise ValueError(
        f"{path} is not a record of figures, and would be overwritten; move it, or choose another"
        " --output-dir"
    )


def _entries(name: str, notebook: Any) -> dict[str, Any]:
    versions = {"python": ".".join(platform.python_version_tuple()[:2])} | {
        name: version(name) for name in _VERSIONED
    }
    return {
        figure["name"]: {
            "notebook": name,
            "caption": figure["caption"],
            "parameters": figure["parameters"],
            "versions": versions,
        }
        for figure in recorded(notebook, "figure")
    }


def _write_record(target: Path, record: dict[str, Any]) -> None:
    write_whole(
        target / RECORD, (json.dumps(record, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
    )
    parts = [f"{_INDEX_TITLE} The parameters, seeds and versions are in [{RECORD}]({RECORD})."]
    for name, entry in sorted(record["figures"].items()):
        notebook, link = entry["notebook"], quote(name)
        source = (
            f"[{notebook}](../notebooks/{notebook}.ipynb)"
            if (target / COMMITTED_MARKER).exists()
            else f"`{notebook}`"
        )
        title = f"Figure {int(notebook[6:8])}"
        parts += [
            f"## {title}",
            f"![{title}]({link}.png)",
            plain(entry["caption"]),
            f"[PDF]({link}.pdf), [CSV]({link}.csv), from {source}.",
        ]
    index = target / INDEX
    if index.exists() and not index.read_bytes().startswith(_INDEX_TITLE.encode()):
        index = target / "figures-index.md"  # the README there is somebody's own
    write_whole(index, ("\n\n".join(parts) + "\n").encode())
