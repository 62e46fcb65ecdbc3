import os
import subprocess
import sys
from pathlib import Path

# Tests run side by side, so each gets one thread.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["UAV_CORRIDOR_PROGRESS"] = "0"

import pytest
from hypothesis import settings

from derivations.batch.cli import main
from derivations.batch.syncing import hand_out

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


@pytest.fixture
def cli(capsys):
    """Run the command in this process: (exit status, standard output, standard error)."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def tool(tmp_path):
    """Run a program of this environment, in a scratch folder."""

    def run(name, *arguments, **options):
        command = [str(Path(sys.executable).with_name(name)), *map(str, arguments)]
        return subprocess.run(
            command, **{"cwd": tmp_path, "capture_output": True, "text": True, "timeout": 600} | options
        )

    return run


@pytest.fixture
def course(tmp_path):
    """An editable copy of the notebooks."""
    hand_out(tmp_path / "course")
    return tmp_path / "course"
