"""The public functions: they read arguments, choose a computation, and refine it to the promise."""
