"""A progress bar that appears only once an evaluation has proved slow."""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")
PATIENCE_SECONDS = 2.0


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook, and not a pipe or a file."""
    return type(sys.stderr).__module__.startswith("ipykernel") or bool(sys.stderr and sys.stderr.isatty())


class Progress:
    """Reports loops to a person. Setting UAV_CORRIDOR_PROGRESS=0 silences it."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._started = time.monotonic()
        self._wanted = os.environ.get("UAV_CORRIDOR_PROGRESS") != "0" and _is_watched()

    def track(self, items: Sequence[Item], what: str) -> Iterator[Item]:
        bar: Any = None
        try:
            for done, item in enumerate(items):
                if bar is None and self._wanted and time.monotonic() - self._started > PATIENCE_SECONDS:
                    from tqdm import tqdm

                    bar = tqdm(desc=f"{self.label}, {what}", total=len(items), initial=done, leave=False)
                yield item
                if bar is not None:
                    bar.update()
        finally:
            if bar is not None:
                bar.close()

    def chunks(self, count: int, size: int, what: str) -> Iterator[slice]:
        """Slices of at most `size` that cover `count` items."""
        size = max(size, 1)
        for start in self.track(range(0, count, size), what):
            yield slice(start, min(start + size, count))
