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

from filelock import SoftFileLock

from derivations.batch.catalogue import choose_figures, shipped_notebooks
from derivations.batch.pairs import Pair
from derivations.batch.parameters import declared_parameters, read_override, unknown_parameter
from derivations.batch.running import Job, run_all
from derivations.batch.stamps import recorded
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
    queue = _jobs(sources, folder, overrides)
    target = _destination(output_dir, not overrides and folder.resolve() == shipped_notebooks())
    _read_record(target)  # refused before any work, if it is not ours
    target.mkdir(parents=True, exist_ok=True)
    with closing(run_all(queue, jobs)) as outcomes:
        for outcome in outcomes:
            if not outcome.files:
                failed.append(outcome.name)
                if not outcome.failure:
                    print(f"{outcome.name}: FAILED: it never called `run.save`", file=sys.stderr)
                continue
            # Another run may be writing to the same folder.
            with SoftFileLock(target / ".lock", timeout=60):
                record = _read_record(target)
                for file, content in outcome.files.items():
                    write_whole(target / file, content)
                record["figures"] |= _entries(outcome.name, outcome.notebook)
                _write_record(target, record)
    print(f"{len(sources.keys() - failed)} figure(s) in {target}", file=sys.stderr)
    return sorted(failed)


def _jobs(sources: Mapping[str, Any], folder: Path, overrides: Mapping[str, Any]) -> list[Job]:
    declared = {name: declared_parameters(notebook) for name, notebook in sources.items()}
    given: dict[str, dict[str, Any]] = {name: {} for name in sources}
    for key, value in overrides.items():
        if not (takers := [name for name in sources if key in declared[name]]) and sources:
            raise unknown_parameter(key, sorted(set().union(*declared.values())), "this choice of figures")
        for name in takers:
            given[name][key] = read_override(key, value, declared[name][key])
        if others := sorted(sources.keys() - takers):
            print(f"{key} does not apply to {', '.join(others)}", file=sys.stderr)
    return [Job(name, notebook, folder, given[name]) for name, notebook in sources.items()]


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
    if index.exists() and not index.read_bytes().replace(b"\r", b"").startswith(_INDEX_TITLE.encode()):
        index = target / "figures-index.md"  # the README there is somebody's own
    write_whole(index, ("\n\n".join(parts) + "\n").encode())
