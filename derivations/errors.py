"""The error that every route to a number shares."""


class ConvergenceError(ArithmeticError):
    """An evaluation could not reach the accuracy that it promises."""
