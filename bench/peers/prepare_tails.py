"""Prepares tails with the official pod5 library and NumPy, and prints their sum."""

import sys
from collections import defaultdict

import numpy as np
import pod5


def prepare(raw: np.ndarray) -> np.ndarray:
    low, high = np.quantile(raw, [0.005, 0.995])
    places = np.linspace(1, raw.size, int(np.ceil(0.2 * raw.size)))
    clipped = np.trunc(np.clip(raw, low, high))
    return np.rint(np.interp(places, np.arange(1, raw.size + 1), clipped))


def main(table: str) -> None:
    spans: dict[str, dict[str, list[slice]]] = defaultdict(lambda: defaultdict(list))
    with open(table) as rows:
        for row in rows:
            path, read_id, start, end = row.split("\t")
            spans[path][read_id].append(slice(int(start), int(end)))
    total = 0.0
    for path, by_read in spans.items():
        with pod5.Reader(path) as reader:
            for read in reader.reads(list(by_read), preload={"samples"}):
                signal = read.signal
                total += sum(prepare(signal[span]).sum() for span in by_read[str(read.read_id)])
    print(int(total))


if __name__ == "__main__":
    main(sys.argv[1])
