"""Weibull limits by quadrature of the plain formulas. A row is (age, failed, count, entry).

Where failures lie in intervals, it has a fifth entry: the age at which it was last seen working.
"""

import math

import numpy as np
from scipy import integrate, optimize, stats


def exposure(rows, shape):
    return sum(count * (age**shape - entry**shape) for age, _, count, entry in rows)


def mean_over_shapes(rows, function, up_to=60, power=-2):
    """The mean of function(shape) under k^power·∫L dH/H, for ages of the order of 1."""
    failures = sum(count for _, failed, count, _ in rows if failed)
    logs = sum(count * math.log(age) for age, failed, count, _ in rows if failed)

    def log_density(k):
        return (failures + power) * math.log(k) + k * logs - failures * math.log(exposure(rows, k))

    def integral(weighted, end):
        return integrate.quad(
            lambda k: weighted(k) * math.exp(log_density(k) - log_density(1.5)),
            0,
            end,
            points=[point for point in (0.5, 1, 2, 4, 8) if point < end],
            epsabs=0,
            epsrel=1e-9,
        )[0]

    return integral(function, up_to) / integral(lambda k: 1, 60)


def chance_of_a_higher_hazard(rows, age, hazard, gamma_shape, power):
    gamma = stats.gamma(gamma_shape)
    return mean_over_shapes(
        rows, lambda k: gamma.sf(hazard * exposure(rows, k) / max(age**k, 1e-200)), power=power
    )


def log_likelihood(rows, shape, hazard):
    """Of the Weibull distribution with this cumulative hazard at the age 1."""
    total = 0
    for age, failed, count, entry, *seen in rows:
        by, after = hazard * age**shape, hazard * (seen[0] if seen else age) ** shape
        if not failed:
            own = -by
        elif seen and seen[0] < age:
            own = np.log(-np.expm1(after - by)) - after
        else:
            own = np.log(shape * by / age) - by
        total = total + count * (own + hazard * entry**shape)
    return total


def likeliest(rows):
    """The shape and the scale, by a search in both."""
    found = optimize.minimize(
        lambda logs: -log_likelihood(rows, *np.exp(logs)),
        [0, 0],
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12},
    )
    shape, hazard = np.exp(found.x)
    return shape, hazard ** (-1 / shape)


def chances_of_a_higher_hazard(rows, age, hazard, shapes, charged=1):
    """Under the densities with k^-2 and k^-1, by sums over shapes that rise in one ratio."""
    logs, shapes = np.linspace(-22, 8, 3001), np.asarray(shapes)
    heights = log_likelihood(rows, shapes[:, None], np.exp(logs))
    likelihood = np.exp(heights - heights.max())
    below = integrate.cumulative_simpson(likelihood * np.exp(charged * logs), initial=0)
    limits = math.log(hazard) - shapes * math.log(age)
    higher = [
        1 - np.interp(limit, logs, each) / max(each[-1], 1e-300)
        for limit, each in zip(limits, below, strict=True)
    ]
    mass = likelihood.sum(axis=1)
    return [np.average(higher, weights=mass * shapes ** (power + 1)) for power in (-2, -1)]
