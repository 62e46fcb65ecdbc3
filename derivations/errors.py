"""The error that every route to a number shares."""


class ConvergenceError(ArithmeticError):
    """An evaluation could not reach the accuracy that it promises. It is an `ArithmeticError`.

    Examples
    --------
    >>> import sympy as sp
    >>> from derivations import evaluator
    >>> x, area = sp.symbols("x area")
    >>> try:
    ...     evaluator(sp.Eq(area, sp.Integral(1 / x, (x, 1, sp.oo))))(digits=5)
    ... except ConvergenceError:
    ...     print("no value")
    no value
    """
