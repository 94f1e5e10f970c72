"""Saves small random networks with Keras 2 and 3, beside the probabilities that Keras gives.

Usage: keras_oracle.py FOLDER. Writes FOLDER/cases.json and an .h5 file for each case.
"""

import json
import sys
from itertools import product
from pathlib import Path
from types import ModuleType
from typing import Any

import keras
import numpy as np
import tf_keras
from angular_fields import detector_fields, sliding_fields

SHAPE = (100, 100, 2)
Model = Any


def blocks(k: ModuleType) -> Model:
    """Like the published network, with convolutions large enough for every fast path."""
    L = k.layers
    layers = [k.Input(SHAPE)]
    for filters, size, padding in [(32, 5, "valid"), (32, 5, "valid"), (16, 3, "same")]:
        layers += [L.Conv2D(filters, size, padding=padding), L.BatchNormalization()]
        layers += [L.ReLU(), L.MaxPooling2D(), L.Dropout(0.5)]
    return k.Sequential([*layers, L.Flatten(), L.Dense(4, activation="softmax")])


def padded(k: ModuleType) -> Model:
    """Small padded kernels that are done by tiles. The last pooling drops a row and a column."""
    L = k.layers
    layers = [k.Input(SHAPE), L.Conv2D(32, 13, strides=4)]
    for filters in (32, 48):
        layers += [L.Conv2D(filters, 3, padding="same"), L.BatchNormalization()]
        layers += [L.ReLU(), L.MaxPooling2D()]
    return k.Sequential([*layers, L.Flatten(), L.Dense(4, activation="softmax")])


def odd_sizes(k: ModuleType) -> Model:
    """Uneven kernels, strides and padding, and normalisations that cannot be folded."""
    L = k.layers
    return k.Sequential(
        [
            k.Input(SHAPE),
            L.Rescaling(2.0, offset=-0.5),
            L.BatchNormalization(center=False),
            L.Cropping2D(((1, 4), (0, 2))),
            L.ZeroPadding2D(((0, 3), (2, 1))),
            L.Conv2D(6, (4, 3), strides=(2, 3), padding="same", activation="elu"),
            L.BatchNormalization(scale=False, epsilon=0.1),
            L.Conv2D(
                4,
                (2, 3),
                dilation_rate=(3, 2),
                padding="same",
                groups=2,
                use_bias=False,
            ),
            L.BatchNormalization(),
            L.LeakyReLU(0.1),
            L.AveragePooling2D((3, 2), strides=2, padding="same"),
            L.DepthwiseConv2D(3, depth_multiplier=2),
            L.BatchNormalization(trainable=False),
            L.PReLU(shared_axes=[1]),
            L.MaxPooling2D(3, strides=2, padding="same"),
            L.SeparableConv2D(6, 3, strides=2, depth_multiplier=2, padding="same"),
            L.BatchNormalization(),
            L.ReLU(max_value=1.0, negative_slope=0.2),
            L.SpatialDropout2D(0.3),
            L.Dense(4),
            L.LayerNormalization(),
            L.Reshape((-1, 2, 6)),
            L.Conv2D(3, 2),
            L.Flatten(),
            L.Dense(12),
            L.BatchNormalization(),
            L.ELU(0.7),
            L.GaussianNoise(0.1),
            L.LayerNormalization(),
            L.Dense(4),
            L.Softmax(),
        ]
    )


def branches(k: ModuleType) -> Model:
    """A residual block, a gate on the channels, and every merging layer."""
    L = k.layers
    fields = k.Input(SHAPE)
    stem = L.Conv2D(8, 7, strides=4)(fields)
    # The stem has two users, so this normalisation must stay out of its weights.
    side = L.Conv2D(8, 3, padding="same")(L.Activation("relu")(L.BatchNormalization()(stem)))
    joined = L.Add()([stem, L.BatchNormalization()(side)])
    gate = L.Dense(8, activation="sigmoid")(L.GlobalAveragePooling2D(keepdims=True)(joined))
    gated = L.Multiply()([joined, gate])
    merged = [merge()([gated, side]) for merge in (L.Subtract, L.Maximum, L.Minimum)]
    image = L.Concatenate()([L.Average()([*merged, stem]), side])
    pooled = L.Concatenate()([L.GlobalMaxPooling2D()(image), L.GlobalAveragePooling2D()(image)])
    return k.Model(fields, L.Dense(4, activation="softmax")(L.LayerNormalization()(pooled)))


def activations(k: ModuleType) -> Model:
    L = k.layers
    fields = k.Input(SHAPE)
    pooled = L.Flatten()(L.AveragePooling2D(10)(fields))
    names = "relu relu6 leaky_relu elu selu gelu swish mish sigmoid tanh softplus softsign softmax"
    heads = [L.Dense(5, activation=name)(pooled) for name in names.split()]
    return k.Model(fields, L.Dense(4, activation="softmax")(L.Concatenate()(heads)))


def nested(k: ModuleType) -> Model:
    """Models used as layers, one of them frozen, as in transfer learning."""
    L = k.layers
    inner = k.Input(SHAPE)
    base = k.Model(inner, L.BatchNormalization()(L.Conv2D(4, 5, strides=5)(inner)))
    base.trainable = False
    head = k.Sequential([L.ReLU(), L.Flatten(), L.Dense(6), L.BatchNormalization(), L.Dense(4)])
    fields = k.Input(SHAPE)
    return k.Model(fields, L.Activation("softmax")(head(base(fields, training=False))))


def randomise(model: Model, random: np.random.Generator) -> None:
    """A new layer's biases and statistics are 0 or 1, which would hide a wrong use of them."""
    for weight in model.weights:
        shape = tuple(weight.shape)
        if "variance" in weight.name or "gamma" in weight.name:
            weight.assign(random.uniform(0.5, 1.5, shape))
        elif "kernel" in weight.name:
            weight.assign(random.normal(0, np.prod(shape[:-1]) ** -0.5, shape))
        else:
            weight.assign(random.normal(0, 0.3, shape))


def main(folder: Path) -> None:
    random = np.random.default_rng(1)
    walks = random.normal(0, 1, (6, 100)).cumsum(axis=1)
    inputs = {"detector": (700 + 9 * walks).round(), "sliding": np.tanh(walks / 6)}
    fields = {"detector": detector_fields, "sliding": sliding_fields}
    cases = []
    for builders in [(blocks, odd_sizes, branches, activations, nested), (padded,)]:
        for (version, k), build in product([(2, tf_keras), (3, keras)], builders):
            model = build(k)
            randomise(model, random)
            file = f"{build.__name__}_keras{version}.h5"
            model.save(folder / file)
            for route, windows in inputs.items():
                result = model(fields[route](windows).astype(np.float32), training=False)
                values = {
                    "windows": windows.ravel(),
                    "probabilities": result.numpy().ravel(),
                }
                lists = {key: value.tolist() for key, value in values.items()}
                cases.append({"file": file, "route": route, **lists})
    (folder / "cases.json").write_text(json.dumps(cases))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
