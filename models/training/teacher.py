"""The published ninetails network, loaded from its Keras file to label windows."""

from pathlib import Path

import h5py
import torch
from torch import Tensor, nn

# Keras' layer number and the padding of each block, from input to output.
BLOCKS = ((15, 0), (14, 0), (13, 1), (12, 1))
BATCH_NORM_EPSILON = 1e-3


def angular_fields(windows: Tensor) -> Tensor:
    """Turn n x 100 windows into the network's n x 2 x 100 x 100 images, less 0.5.

    The method's rounding to 4 decimals is left out: it is far below the student's
    error.
    """
    low, high = windows.aminmax(dim=1, keepdim=True)
    x = 2 * (windows - low) / (high - low) - 1
    q = (1 - x * x).sqrt()
    rows = torch.stack([x, q], 2).unsqueeze(1)
    columns = torch.stack([x, -q, q, x], 1).unflatten(1, (2, 2))
    fields = rows @ columns
    least, most = fields.amin((2, 3), keepdim=True), fields.amax((2, 3), keepdim=True)
    return fields.sub_((least + most) / 2).mul_(1 / (most - least))


def read_layer(model: h5py.File, name: str) -> dict[str, Tensor]:
    weights = model["model_weights"][name][name]
    return {key.removesuffix(":0"): torch.tensor(weights[key][()]) for key in weights}


def read_convolution(model: h5py.File, number: int, padding: int) -> nn.Conv2d:
    """Read a convolution with its batch normalisation folded in."""
    layer = read_layer(model, f"conv2d_{number}")
    norm = read_layer(model, f"batch_normalization_{number}")
    gain = norm["gamma"] / (norm["moving_variance"] + BATCH_NORM_EPSILON).sqrt()
    size, _, inputs, outputs = layer["kernel"].shape
    convolution = nn.Conv2d(inputs, outputs, size, padding=padding)
    convolution.weight.data = (layer["kernel"] * gain).permute(3, 2, 0, 1).contiguous()
    convolution.bias.data = (layer["bias"] - norm["moving_mean"]) * gain + norm["beta"]
    return convolution


class RectifiedPool(nn.Module):
    """ReLU and 2 x 2 max pooling, several times faster on a CPU than PyTorch's own.

    Read as integers, positive floats keep their order and negative ones stay negative,
    so integer maxima give the same result.
    """

    def forward(self, images: Tensor) -> Tensor:
        bits = images.view(torch.int32)
        rows = torch.maximum(bits[:, :, :-1:2], bits[:, :, 1::2])
        pooled = torch.maximum(rows[..., :-1:2], rows[..., 1::2])
        return pooled.clamp_min_(0).view(images.dtype)


class Teacher(nn.Module):
    """Maps windows to logits."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.blocks = nn.Sequential()
        with h5py.File(path) as model:
            for number, padding in BLOCKS:
                convolution = read_convolution(model, number, padding)
                self.blocks.extend([convolution, RectifiedPool()])
            self.dense = read_layer(model, "dense_3")
        # The images are centred on zero, so the first bias takes up the other half.
        first = self.blocks[0]
        first.bias.data += 0.5 * first.weight.data.sum((1, 2, 3))
        self.blocks.to(memory_format=torch.channels_last)

    def forward(self, windows: Tensor) -> Tensor:
        images = angular_fields(windows).to(memory_format=torch.channels_last)
        features = self.blocks(images).permute(0, 2, 3, 1).flatten(1)
        return features @ self.dense["kernel"] + self.dense["bias"]
