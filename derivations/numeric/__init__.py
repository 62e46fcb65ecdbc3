"""The fast path. With t the log power of the server, f its density for one UAV, G the count's generating
function and k one interferer's factor,

    Pc = integral of f(t) [the first m Taylor coefficients in z of G'(A(t, z))] dt,
    A(t, z) = integral over u > 0 of k(theta exp(-u), z) f(t - u) du.

From the bottom up: `quadrature` knows nothing of UAVs, `link` finds f, `server` averages over t, and
`functions` holds the public functions. `literal` stands apart, and evaluates misprints in floats.
"""
