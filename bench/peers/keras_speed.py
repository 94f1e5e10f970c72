"""Prints the CPU seconds that Keras takes from a window to its probabilities."""

import sys
import time

import numpy as np
import tensorflow as tf
import tf_keras

WINDOWS = 2048
BATCH = 32


def to_unit_range(values: np.ndarray, axes: tuple[int, ...]) -> np.ndarray:
    low = values.min(axes, keepdims=True)
    return (values - low) / (values.max(axes, keepdims=True) - low)


def angular_fields(windows: np.ndarray) -> np.ndarray:
    x = 2 * to_unit_range(windows, (1,)) - 1
    q = np.sqrt(np.maximum(0, 1 - x * x))
    rows = np.stack([x, q], 2)
    fields = [rows @ np.stack([x, -q], 1), rows @ np.stack([q, x], 1)]
    return np.stack([to_unit_range(field, (1, 2)) for field in fields], 3).round(4)


def main(path: str) -> None:
    tf.config.threading.set_intra_op_parallelism_threads(1)
    tf.config.threading.set_inter_op_parallelism_threads(1)
    model = tf_keras.models.load_model(path, compile=False)
    windows = np.random.default_rng(1).random((WINDOWS, 100), np.float32)
    model.predict_on_batch(angular_fields(windows[:BATCH]))
    start = time.process_time()
    for batch in np.split(windows, WINDOWS // BATCH):
        model.predict_on_batch(angular_fields(batch))
    print((time.process_time() - start) / WINDOWS)


if __name__ == "__main__":
    main(sys.argv[1])
