"""The angular fields in NumPy, written from their definition as cosines and sines of angles."""

import numpy as np


def sliding_fields(x: np.ndarray) -> np.ndarray:
    angles = np.arccos(np.clip(x.astype(np.float64), -1, 1))
    sums = angles[:, :, None] + angles[:, None, :]
    return np.stack([np.cos(sums), np.sin(sums)], axis=-1)


def to_unit_range(values: np.ndarray, axes: tuple[int, ...]) -> np.ndarray:
    low = values.min(axis=axes, keepdims=True)
    return (values - low) / (values.max(axis=axes, keepdims=True) - low)


def detector_fields(windows: np.ndarray) -> np.ndarray:
    x = 2 * to_unit_range(windows.astype(np.float64), (1,)) - 1
    return to_unit_range(sliding_fields(x), (1, 2)).round(4)
