"""Cut candidate windows from a raw tail: preparation, detector and padding."""

import numpy as np
from numba import njit

WINDOW = 100
MIN_RUN = 5
THRESHOLD = 3.5

# The method's two fixed draws: pool slots for the lead-in, value ranks for the padding.
# fmt: off
LEAD_IN_SLOTS = np.array([
    14, 18, 13, 2, 9, 17, 21, 10, 4, 19, 13, 21, 24, 25, 26, 4, 18, 26, 24, 27,
    24, 8, 28, 2, 7, 25, 6, 9, 8, 29, 18, 3, 13, 16, 10, 6, 20, 11, 14, 9,
    12, 6, 8, 8, 9, 22, 26, 27, 20, 6, 20, 26, 5, 24, 1, 28, 4, 7, 11, 12,
    17, 0, 24, 26, 24, 5, 20, 14, 8, 14, 25, 27, 15, 19, 29, 5, 10, 7, 21, 21,
    6, 15, 16, 21, 17, 16, 1, 3, 12, 4, 21, 18, 24, 19, 21, 24, 13, 24, 22, 2,
])
PADDING_RANKS = np.array([
    int(rank)
    for rank in "22112430124220300421102302431400123442014434100204"
                "01332010134420300230242144211131133022024121442333"
])
# fmt: on


@njit
def prepare(raw: np.ndarray) -> np.ndarray:
    """Clip the extremes and resample to a fifth of the length."""
    low, high = np.quantile(raw, np.array([0.005, 0.995]))
    clipped = np.trunc(np.clip(raw, low, high))
    places = np.linspace(0, raw.size - 1, int(np.ceil(0.2 * raw.size)))
    return np.rint(np.interp(places, np.arange(raw.size), clipped))


@njit
def commonest(tail: np.ndarray) -> np.ndarray:
    """List the distinct values by falling count, ties by the lower value."""
    counts = np.bincount((tail - tail.min()).astype(np.int64))
    present = np.flatnonzero(counts)
    return present[np.argsort(-counts[present], kind="mergesort")] + tail.min()


@njit
def detect(tail: np.ndarray, common: np.ndarray) -> np.ndarray:
    """Mark points above (+1) or below (-1) the running baseline.

    Unlike the pipeline's detector, this one fills the pool of a tail with under 20
    distinct values by wrapping, which is close enough for making training windows.
    """
    pool = np.concatenate((common[np.arange(20) % common.size], tail[:10]))
    filtered = np.concatenate((pool[LEAD_IN_SLOTS], tail))
    count = LEAD_IN_SLOTS.size
    total, squares = filtered[:count].sum(), (filtered[:count] ** 2).sum()
    moves = np.zeros(tail.size)
    for i in range(tail.size):
        at = i + LEAD_IN_SLOTS.size
        offset = tail[i] - total / count
        variance = (squares - total**2 / count) / (count - 1)
        if offset**2 > THRESHOLD**2 * variance:
            moves[i] = np.sign(offset)
            filtered[at] = filtered[at - 1]
        leaving = filtered[i - 1] if i else 0.0
        count = LEAD_IN_SLOTS.size + 1
        total += filtered[at] - leaving
        squares += filtered[at] ** 2 - leaving**2
    moves[:5] = 0
    for i in range(1, tail.size - 1):
        if moves[i] == 0 and moves[i - 1] == moves[i + 1]:
            moves[i] = moves[i - 1]
    moves[-3:] = 0
    return moves


@njit
def run_centres(moves: np.ndarray) -> np.ndarray:
    """Find the middle of each long enough run of equal, non-zero moves."""
    edges = np.flatnonzero(np.diff(moves)) + 1
    starts, lengths = edges[:-1], np.diff(edges)
    return (starts + lengths // 2)[(lengths >= MIN_RUN) & (moves[starts] != 0)]


@njit
def cut(tail: np.ndarray, common: np.ndarray, centre: int) -> np.ndarray:
    """Take the window around a centre, padded where it leaves the tail."""
    window = np.empty(WINDOW, np.float32)
    padded = 0
    for i in range(WINDOW):
        at = centre - WINDOW // 2 + i
        if 0 <= at < tail.size:
            window[i] = tail[at]
        else:
            window[i] = common[PADDING_RANKS[padded] % common.size]
            padded += 1
    return window
