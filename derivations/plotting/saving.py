"""Write a figure as PNG, PDF and CSV: whole files or none, and never over the committed ones."""

import csv
import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from derivations.plotting.chart import Chart

CSV_COLUMNS = ("panel", "series", "source", "x_label", "x", "y_label", "y", "low", "high", "z_label", "z")
#: A folder with this file holds the committed figures. Only a run with the defaults may replace them.
COMMITTED_MARKER = ".committed"
DEFAULT_OUTPUT = Path("output")


def refuse_committed(folder: Path) -> None:
    if (folder / COMMITTED_MARKER).exists():
        raise ValueError(
            f"output_dir {str(folder)!r} holds the committed figures, which only `uav-corridor figures` "
            "with the default parameters replaces; choose another folder"
        )


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new one."""
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def as_text_cell(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{text}" if text[:1] in tuple("=+-@\t\r") else text


def _number(value: float, decimals: int | None) -> str:
    if value != value:
        return ""  # a point that is not drawn
    return f"{value + 0.0:.6g}" if decimals is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def chart_csv(chart: "Chart") -> str:
    """Every plotted number, one point a row."""
    stream = io.StringIO()
    writer = csv.DictWriter(stream, CSV_COLUMNS, lineterminator="\n")
    writer.writeheader()
    for panel in chart.panels:
        for series in panel.series:
            texts = {"panel": panel.title, "series": series.label, "source": series.source}
            texts |= {
                f"{axis}_label": label for axis, label in panel.labels.items() if axis in series.columns
            }
            fixed = {name: as_text_cell(text) for name, text in texts.items()}
            result = "z" if "z" in series.columns else "y"
            for row in zip(*(column.tolist() for column in series.columns.values()), strict=True):
                numbers = zip(series.columns, row, strict=True)
                writer.writerow(
                    fixed | {k: _number(v, series.decimals if k == result else None) for k, v in numbers}
                )
    return stream.getvalue()


def save_chart(chart: "Chart", folder: Path, name: str) -> bytes:
    """Write name.png, name.pdf and name.csv, and return the PNG."""
    refuse_committed(folder)
    files = {"png": chart.render("png"), "pdf": chart.render("pdf"), "csv": chart_csv(chart).encode()}
    for suffix, content in files.items():
        write_whole(folder / f"{name}.{suffix}", content)
    return files["png"]
