"""Kernels for headless runs: each is a new process of this interpreter, whatever kernelspecs the user has.

Importing SymPy and Matplotlib takes longer than drawing most figures, so kernels are forked from one
process that has done it already. No kernel outlives the run.
"""

import multiprocessing
import os
import threading
from collections.abc import Mapping
from pathlib import Path
from types import TracebackType
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

_SETTINGS = {
    "UAV_CORRIDOR_PROGRESS": "0",
    # Notebooks run side by side, and one thread each also fixes the order of every sum.
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",
}
_PRELOADED = ["derivations.batch.preload"]


def _serve(connection_file: str, environment: Mapping[str, str]) -> None:
    from ipykernel.kernelapp import IPKernelApp

    def die_with_parent() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    if hasattr(os, "setsid"):
        os.setsid()  # Ctrl-C goes to the runner alone, which then stops the kernels
    threading.Thread(target=die_with_parent, daemon=True).start()
    os.environ.update(environment)
    for stream in (1, 2):  # its start-up banner; what cells print goes to the notebook
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    IPKernelApp.launch_instance(["-f", connection_file, "--HistoryManager.enabled=False"])


class _AsPopen:
    """A multiprocessing process behind the interface that jupyter_client expects."""

    stdin = stdout = stderr = None

    def __init__(self, process: Any) -> None:
        self.pid, self.kill, self.terminate, self._process = (
            process.pid,
            process.kill,
            process.terminate,
            process,
        )

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self.poll()

    def send_signal(self, _: int) -> None:
        """A headless kernel is signalled only on its way out."""
        self.kill()


class Kernels:
    """The kernels of one run, as a context manager."""

    def __init__(self) -> None:
        forking = "forkserver" in multiprocessing.get_all_start_methods()
        self._context: Any = multiprocessing.get_context("forkserver" if forking else "spawn")
        if forking:
            self._context.set_forkserver_preload(_PRELOADED)
        self._processes: list[Any] = []
        self._lock, self._stopped = threading.Lock(), False

    def __enter__(self) -> "Kernels":
        # These have to be set before the interpreter and NumPy start.
        self._before = {name: os.environ.get(name) for name in _SETTINGS}
        os.environ.update(_SETTINGS)
        if self._context.get_start_method() == "forkserver":
            from multiprocessing.forkserver import ensure_running

            ensure_running()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.stop()
        for name, value in self._before.items():
            os.environ.pop(name)
            os.environ.update({} if value is None else {name: value})

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for process in self._processes:
                process.kill()

    def _start(self, connection_file: str, environment: Mapping[str, str]) -> _AsPopen:
        with self._lock:
            if self._stopped:
                raise RuntimeError("the run was interrupted")
            process = self._context.Process(target=_serve, args=(connection_file, environment))
            process.start()
            self._processes.append(process)
        return _AsPopen(process)

    def manager(self, scratch: Path, environment: Mapping[str, str]) -> type[AsyncKernelManager]:
        """A kernel manager class for one notebook, which keeps its sockets in `scratch`."""
        kernels, connection_file = self, str(scratch / "kernel.json")
        spec = KernelSpec(argv=["python"], language="python")

        class Provisioner(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
                self.process = kernels._start(connection_file, environment)  # type: ignore[assignment]
                return self.connection_info

        class Manager(AsyncKernelManager):
            kernel_spec = spec

            def __init__(self, **options: Any) -> None:
                # Sockets in a private folder: parallel kernels cannot race for a port.
                private = os.name == "posix" and len(str(scratch)) < 80
                local = {"transport": "ipc", "ip": str(scratch / "kernel")} if private else {}
                super().__init__(**options, **local, connection_file=connection_file)
                self.provisioner = Provisioner(kernel_spec=spec, parent=self)

        return Manager
