"""The evaluators: statements lambdified into quadrature rules, refined until two rules agree."""
