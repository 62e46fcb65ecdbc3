"""Any SymPy statement, lambdified to mpmath and evaluated to promised digits. Nothing here knows of UAVs.

`expansion` writes the statement out, `compiling` lambdifies it, `scanning` finds where an integrand lives,
`panels` integrates it, `tables` interpolates inner functions, `passes` ties these together at one
resolution, and `evaluator` compares resolutions.
"""
