"""The mathematical misprints: each statement as the paper prints it, under the name it has in `paper`."""

from sympy import Eq, Sum, exp, sqrt

from derivations.symbolic import paper
from derivations.symbolic.symbols import F_Pr, N, R, d, h, k, lam, m, s_0, theta, x_0

_MEAN = 2 * R * lam


def _times_serving_power(theorem: Eq, serving: object) -> Eq:
    right, wrong = m * theta / serving, m * theta * serving
    return theorem.xreplace({right: wrong, -right: -wrong})


#: s = m theta x_0 for m theta / x_0, in the factor and in the derivative.
THEOREM_1 = _times_serving_power(paper.THEOREM_1, x_0)
THEOREM_2 = _times_serving_power(paper.THEOREM_2, s_0)

#: d / sqrt(d^2 + R^2) for d / sqrt(d^2 - h^2).
LEMMA_6 = paper.LEMMA_6.xreplace({1 / sqrt(d**2 - h**2): 1 / sqrt(d**2 + R**2)})

#: App. E, step (b): the exponent 1 - F for F - 1.
LEMMA_5_CDF = paper.LEMMA_5_CDF.xreplace({_MEAN * (F_Pr(s_0) - 1): _MEAN * (1 - F_Pr(s_0))})

#: Divided by the probability of exactly one UAV, for that of at least one.
LEMMA_5 = paper.LEMMA_5.xreplace({1 - exp(-_MEAN): _MEAN * exp(-_MEAN)})

#: App. C sums from 2 to N - 2, which is N - 3 terms. The lemma itself is printed correctly.
LEMMA_3 = paper.LEMMA_3.xreplace({N - 2: Sum(1, (k, 2, N - 2)).doit()})
