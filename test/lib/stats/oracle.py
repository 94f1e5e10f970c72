"""Answers a JSON request in the file named by its argument, with SciPy."""

import json
import sys

import numpy as np
from scipy import optimize, stats
from scipy.stats.contingency import odds_ratio


def fisher(cells: list[int]) -> list[float]:
    table = np.reshape(cells, (2, 2))
    ratio = odds_ratio(table)
    return [
        stats.fisher_exact(table).pvalue,
        ratio.statistic,
        *ratio.confidence_interval(0.95),
    ]


def adjust(p: list[float]) -> list[float]:
    return [
        value
        for method in ("bh", "by")
        for value in stats.false_discovery_control(p, method=method)
    ]


def quasi_binomial(case: dict) -> list[float]:
    """The p-value, and the F statistic at each end of the interval over its critical value."""
    reads = np.array([side["reads"] for side in case["pair"]])
    hits = np.array([side["hits"] for side in case["pair"]])
    weights = 1 / (1 + (reads - 1) * case["rho"])

    def cost(first: float, second: float) -> float:
        rates = 1 / (1 + np.exp(-np.array([[first], [second]])))
        return -2 * (weights * stats.binom.logpmf(hits, reads, rates)).sum()

    def statistic(ratio: float) -> float:
        fitted = optimize.minimize_scalar(lambda x: cost(x, x + np.log(ratio)), bracket=(-3, -1))
        return (fitted.fun - best) / case["scale"]

    best = optimize.minimize(lambda x: cost(*x), [-2, -2], method="Nelder-Mead", tol=1e-9).fun
    critical = stats.f.ppf(0.95, 1, case["df"])
    return [
        stats.f.sf(statistic(1), 1, case["df"]),
        statistic(case["low"]) / critical,
        statistic(case["high"]) / critical,
    ]


def permutation(pair: list[list[float]]) -> list[float]:
    result = stats.permutation_test(
        pair,
        lambda a, b, axis: abs(a.mean(axis) - b.mean(axis)),
        n_resamples=np.inf,
        alternative="greater",
    )
    return [result.pvalue]


with open(sys.argv[1]) as file:
    request = json.load(file)
answer = globals()[request["function"]]
# As text, since JSON has neither NaN nor infinity.
print(json.dumps([[json.dumps(float(x)) for x in answer(case)] for case in request["cases"]]))
