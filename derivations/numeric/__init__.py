"""The fast path. With t the log power of the server, f_s the density of one UAV's state s and log power, G
the count's generating function and k one interferer's factor,

    Pc = sum over s of the integral of f_s(t) [the first m_s Taylor coefficients in z of G'(A_s(t, z))] dt,
    A_s(t, z) = P(unheard) + sum over s' of the integral over u > 0 of k_ss'(theta exp(-u), z) f_s'(t - u) du.

The paper's model has one state.

From the bottom up: `quadrature` knows nothing of UAVs, `link` finds f, `server` averages over t, and
`functions` holds the public functions. `literal` stands apart, and evaluates misprints in floats.
"""
