"""Simulate raw poly(A) tails and the windows that the method cuts from them.

Levels are in units of the tail's noise, with plain poly(A) at zero; lengths are in raw
samples. The ranges are wider than real reads need, so that the student sees the
published network's behaviour well beyond any one chemistry.
"""

import numpy as np
from numba import njit
from numpy.random import Generator

from windows import WINDOW, commonest, cut, detect, prepare, run_centres

# Levels as a residue passes through the pore, relative to its largest shift.
RESIDUE_SHAPES = np.array(
    [
        [-0.15, -0.95, -1.0, -0.50, -0.20, 0.00],  # C-like: a dip that fades
        [-0.20, -0.85, -1.0, -0.30, 0.15, 0.10],  # U-like: a dip that overshoots
        [-0.10, 1.00, 0.80, 0.35, -0.20, -0.15],  # G-like: a peak that undershoots
    ]
)
# Cumulative shares: dips get most, since the hard border lies between C and U.
SHAPE_BORDERS = np.array([0.5, 0.85])
WINDOWS_PER_TAIL = 3
UNDETECTED_SHARE = 0.06


@njit
def log_uniform(rng: Generator, low: float, high: float) -> float:
    return np.exp(rng.uniform(np.log(low), np.log(high)))


@njit
def add_steps(rng: Generator, signal: np.ndarray, levels: np.ndarray, dwell: float) -> None:
    """Add a staircase from the start of `signal`, each step with its own noise."""
    start = 0
    for level in levels:
        step = signal[start : start + 2 + int(rng.gamma(2.0, dwell / 2))]
        roughness = rng.exponential(0.1) * abs(level)
        step += level + roughness * rng.standard_normal(step.size)
        start += step.size


@njit
def residue_levels(rng: Generator) -> np.ndarray:
    """Draw the levels of one event: mostly residue-like, sometimes arbitrary."""
    size = log_uniform(rng, 4.0, 14.0)
    if rng.random() < 0.15:
        return 0.7 * size * rng.standard_normal(rng.integers(1, 9))
    shape = RESIDUE_SHAPES[np.searchsorted(SHAPE_BORDERS, rng.random())]
    return size * (shape + rng.uniform(0.03, 0.3) * rng.standard_normal(shape.size))


@njit
def add_flanks(rng: Generator, signal: np.ndarray, dwell: float) -> None:
    """Let adapter or transcript body into the tail, as wrong borders do."""
    if rng.random() < 0.25:
        adapter = signal[: int(log_uniform(rng, 3, 300))]
        levels = rng.normal(-rng.uniform(5, 18), rng.uniform(1, 4), 30)
        add_steps(rng, adapter, levels, 2 * dwell)
    if rng.random() < 0.45:
        body = signal[-int(log_uniform(rng, 25, 800)) :]
        levels = rng.normal(rng.uniform(-8, 2), rng.uniform(3, 9), 80)
        add_steps(rng, body, levels, dwell)


@njit
def add_artefacts(rng: Generator, signal: np.ndarray) -> None:
    """Add what a pore does by itself: spikes, lasting shifts and bursts of noise."""
    for _ in range(rng.poisson(log_uniform(rng, 0.1, 4.0) * signal.size / 1000)):
        at = rng.integers(0, signal.size)
        signal[at : at + rng.integers(1, 10)] += rng.normal(-3.0, 5.0)
    if rng.random() < 0.12:
        at = rng.integers(0, signal.size)
        signal[at : at + int(log_uniform(rng, 50, 1500))] += rng.normal(-0.5, 3.5)
    if rng.random() < 0.12:
        at = rng.integers(0, signal.size)
        burst = signal[at : at + int(log_uniform(rng, 30, 700))]
        burst += rng.uniform(1, 4) * rng.standard_normal(burst.size)


@njit
def add_noise(rng: Generator, signal: np.ndarray) -> None:
    """Soften the steps, then add fast noise, slow wander and a settling drift."""
    inertia, fast_memory = rng.uniform(0, 0.8), rng.uniform(0, 0.7)
    slow_memory = 1 - 1 / log_uniform(rng, 8, 300)
    fast_size = np.sqrt(1 - fast_memory**2)
    slow_size = np.sqrt(1 - slow_memory**2) * log_uniform(rng, 0.15, 1.0)
    drift, settling = rng.normal(0.7, 1.2), 1 - 1 / log_uniform(rng, 80, 1500)
    level, fast, slow = signal[0], 0.0, 0.0
    for i in range(signal.size):
        level = inertia * level + (1 - inertia) * signal[i]
        fast = fast_memory * fast + fast_size * rng.standard_normal()
        slow = slow_memory * slow + slow_size * rng.standard_normal()
        drift *= settling
        signal[i] = level + fast + slow + drift


@njit
def simulate_tail(rng: Generator) -> np.ndarray:
    """Make one raw tail, in the integer units of the sequencer."""
    signal = np.zeros(int(log_uniform(rng, 350, 4500)))
    dwell = log_uniform(rng, 9, 45)
    events = 1 + rng.poisson(log_uniform(rng, 0.2, 2.0) * signal.size / 1500)
    for _ in range(events):
        start = rng.integers(0, signal.size)
        add_steps(rng, signal[start:], residue_levels(rng), dwell)
    add_flanks(rng, signal, dwell)
    add_artefacts(rng, signal)
    add_noise(rng, signal)
    return np.rint(700 + log_uniform(rng, 7, 25) * signal)


@njit
def simulate_windows(rng: Generator, count: int) -> np.ndarray:
    """Make `count` windows; a few are cut anywhere, whatever the detector says."""
    windows = np.empty((count, WINDOW), np.float32)
    made = 0
    while made < count:
        tail = prepare(simulate_tail(rng))
        common = commonest(tail)
        if rng.random() < UNDETECTED_SHARE:
            centres = rng.integers(0, tail.size, 1)
        else:
            centres = rng.permutation(run_centres(detect(tail, common)))
        for centre in centres[: min(WINDOWS_PER_TAIL, count - made)]:
            windows[made] = cut(tail, common, centre)
            made += 1
    return windows
