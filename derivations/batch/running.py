"""Run notebooks through papermill, several at a time, on kernels that cannot outlive the run."""

import logging
import os
import re
import sys
import tempfile
import time
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import papermill

from derivations.batch.kernels import Kernels
from derivations.batch.session import FOLDER_VARIABLE, STAGE_VARIABLE


@dataclass(frozen=True)
class Job:
    name: str
    notebook: Any
    folder: Path
    parameters: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """A finished job: the executed notebook and the files it made, or what went wrong."""

    name: str
    seconds: float
    notebook: Any = None
    files: Mapping[str, bytes] = field(default_factory=dict)
    failure: str | None = None


def _describe(error: papermill.PapermillExecutionError) -> str:
    line = next((line.strip() for line in error.source.splitlines() if line.strip()), "")
    cause = re.sub(r"\x1b\[[0-9;]*m", "", error.evalue)
    return f"cell In [{error.exec_count}], which starts `{line[:70]}`: {error.ename}: {cause}"


def _run(job: Job, kernels: Kernels) -> Outcome:
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        source, stage = scratch / f"{job.name}.ipynb", scratch / "figures"
        source.write_text(nbformat.writes(job.notebook), encoding="utf-8")
        environment = {FOLDER_VARIABLE: str(job.folder.resolve()), STAGE_VARIABLE: str(stage)}
        try:
            executed = papermill.execute_notebook(
                source,
                None,
                dict(job.parameters),
                progress_bar=False,
                request_save_on_cell_execute=False,
                autosave_cell_every=0,
                kernel_manager_class=kernels.manager(scratch, environment),
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError as error:
            return Outcome(job.name, time.monotonic() - started, failure=_describe(error))
        except RuntimeError as error:
            return Outcome(job.name, time.monotonic() - started, failure=f"the kernel stopped: {error}")
        files = {path.name: path.read_bytes() for path in sorted(stage.glob("*"))}
    return Outcome(job.name, time.monotonic() - started, executed, files)


def run_all(jobs: Sequence[Job], workers: int | None = None) -> Generator[Outcome, None, None]:
    """Yield each outcome as it comes, and report it on standard error. One failure does not stop the rest."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    logging.getLogger("papermill.translators").setLevel(logging.CRITICAL)
    with Kernels() as kernels, ThreadPoolExecutor(workers or min(os.cpu_count() or 1, 8)) as pool:
        try:
            futures = [pool.submit(_run, job, kernels) for job in jobs]
            for count, future in enumerate(as_completed(futures), start=1):
                outcome = future.result()
                verdict = (
                    f"FAILED in {outcome.failure}" if outcome.failure else f"done in {outcome.seconds:.1f} s"
                )
                print(f"[{count:2}/{len(jobs)}] {outcome.name}: {verdict}", file=sys.stderr, flush=True)
                yield outcome
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
