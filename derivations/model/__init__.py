"""Plain, frozen, validated descriptions of a network. No derived formula lives here.

A constructor takes any `Number`, and its field holds the exact value. So each class shows type checkers an
`__init__` of its own, while `dataclass` writes the real one.
"""
