"""Imported once by the process that kernels are forked from: all that a figure's notebook will import."""

import gc
from contextlib import suppress
from importlib import import_module

_MODULES = (
    "derivations.batch.kernels",
    "derivations.notebook",
    "derivations.numeric.serving",
    "derivations.plotting.coverage_charts",
    "derivations.plotting.flight_charts",
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "fontTools.subset",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "scipy.special",
)


def _warm_up() -> None:
    """SymPy and Matplotlib load much of themselves on first use."""
    for module in _MODULES:
        import_module(module)
    from derivations.model.flat import make_scenario
    from derivations.numeric.coverage import coverage
    from derivations.plotting.chart import Chart

    chart = Chart()
    chart.panel("x", "y").curve(
        "z", [0, 1], [coverage(make_scenario(process=kind)) for kind in ("bpp", "hppp")]
    )
    chart.thumbnail(chart.render("png", dpi=20))
    chart.render("pdf")


gc.disable()
# After an error here each kernel meets it again, and reports it with its notebook and cell.
with suppress(Exception):
    _warm_up()
# Keep the collector off these objects, so that the forks go on sharing their memory.
gc.freeze()
gc.enable()
