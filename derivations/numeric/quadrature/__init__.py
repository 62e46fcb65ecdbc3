"""Arithmetic, quadrature and error control. Nothing here knows of UAVs."""

from derivations.numeric.quadrature.grids import end_correction

__all__ = ["end_correction"]
