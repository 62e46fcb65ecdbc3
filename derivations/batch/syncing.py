"""Bring the halves of each notebook into step, and hand out editable copies."""

import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from derivations.batch.catalogue import MAP, notebook_names, shipped_notebooks
from derivations.batch.pairs import Pair
from derivations.model.values import suggestion
from derivations.plotting.saving import write_whole


def _choose(folder: Path, words: Sequence[str]) -> list[str]:
    names = notebook_names(folder)
    stems = [Path(word).stem for word in words]
    for stem in stems:
        if not any(stem in (name, name[:2]) for name in names):
            raise ValueError(f"there is no notebook {stem!r} in {str(folder)!r}.{suggestion(stem, names)}")
    return [name for name in names if not stems or name in stems or name[:2] in stems]


def sync(
    folder: Path,
    names: Sequence[str] = (),
    *,
    run: bool = True,
    force: bool = False,
    keep: str | None = None,
    jobs: int | None = None,
) -> list[str]:
    """Carry edits to the other half and execute what changed. Returns the notebooks that failed."""
    failed, waiting = [], []
    for name in _choose(folder, names):
        pair = Pair(folder, name)
        try:
            notebook, state = pair.current(keep)
        except ValueError as error:
            print(error, file=sys.stderr)
            failed.append(name)
            continue
        if state == "conflict":
            print(
                f"{name}: the other half is saved as {pair.back_up('py' if keep == 'ipynb' else 'ipynb')}",
                file=sys.stderr,
            )
        if state != "in step":
            pair.write(notebook)
        pair.let_jupyterlab_open()
        if run and (force or state != "in step" or not pair.has_run()):
            waiting.append(name)
    for stage in ([name for name in waiting if name != MAP], [name for name in waiting if name == MAP]):
        failed += _execute(folder, stage, jobs) if stage else []
    return failed


def _execute(folder: Path, names: list[str], jobs: int | None) -> list[str]:
    from derivations.batch.running import Job, run_all

    def contents(pair: Pair) -> list[bytes]:
        return [pair.path(half).read_bytes() for half in ("py", "ipynb")]

    pairs = {name: Pair(folder, name) for name in names}
    before, failed = {name: contents(pair) for name, pair in pairs.items()}, []
    with closing(
        run_all([Job(name, pair.current()[0], folder) for name, pair in pairs.items()], jobs)
    ) as outcomes:
        for outcome in outcomes:
            if outcome.failure:
                failed.append(outcome.name)
            elif contents(pairs[outcome.name]) != before[outcome.name]:
                print(f"{outcome.name} was edited while it ran, and is left as it is", file=sys.stderr)
                failed.append(outcome.name)
            else:
                pairs[outcome.name].write(outcome.notebook)
    return failed


def hand_out(target: Path) -> tuple[list[str], list[str]]:
    """Copy the paired notebooks. Returns the names copied, and those left alone because a half was there."""
    source, copied, kept = shipped_notebooks(), [], []
    for name in notebook_names(source):
        pair = Pair(target, name)
        # Adding the missing half would let it pass for an edit of the user's.
        if any(pair.path(half).exists() or pair.path(half).is_symlink() for half in ("py", "ipynb")):
            kept.append(name)
            continue
        for half in ("ipynb", "py"):
            write_whole(pair.path(half), Pair(source, name).path(half).read_bytes())
        copied.append(name)
    if not (target / "jupytext.toml").exists():
        write_whole(target / "jupytext.toml", (source / "jupytext.toml").read_bytes())
    return copied, kept
