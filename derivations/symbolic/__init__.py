"""The results as SymPy statements, the kernels that follow from them, and the checks that prove them."""
