"""Imported once by the process that kernels are forked from: all that a figure's notebook will import."""

import gc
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

gc.disable()
try:
    for _module in _MODULES:
        import_module(_module)
except Exception:  # each kernel then meets the same error, and reports it with its notebook and cell
    pass
# Keep the collector off these objects, so that the forks go on sharing their memory.
gc.freeze()
gc.enable()
