"""The built-in network: 1-D convolutions over the window, then a residual head.

Every learned layer is a 2-D convolution of height 1, the dense ones too. ONNX Runtime
runs those in its fastest layout and one window at a time, so that a window's result
does not depend on the rest of its batch, as it can with a matrix product.
"""

import torch
from torch import Tensor, nn

FEATURES = 12
HEAD_WIDTH = 192


def features(windows: Tensor) -> Tensor:
    """Summarise the published network's two images as n x 12 x 1 x 100 series.

    With x = cos(a) and q = sin(a), the images are cos(a_i + a_j) and sin(a_i + a_j).
    The series are x and q, as they are and centred; each image's diagonal and row
    means; the step from the previous point; and three constants: the means of x and q,
    and the largest q, which stands for the range that the second image is scaled by.
    """
    values = windows.unsqueeze(1)
    low, high = values.amin(2, keepdim=True), values.amax(2, keepdim=True)
    span = torch.where(high > low, high - low, 1.0)
    x = 2 * (values - low) / span - 1
    q = (1 - x * x).relu().sqrt()
    mean_x, mean_q = x.mean(2, keepdim=True), q.mean(2, keepdim=True)
    ones = torch.ones_like(x)
    series = [
        x,
        x - mean_x,
        2 * q - 1.5,
        q - mean_q,
        x * x - q * q,
        2 * x * q,
        x * mean_x - q * mean_q,
        x * mean_q + q * mean_x,
        x - torch.cat([x[..., :1], x[..., :-1]], 2),
        ones * mean_x,
        ones * (2 * mean_q - 1.5),
        ones * 4 * (q.amax(2, keepdim=True) - 1),
    ]
    return torch.cat(series, 1).unsqueeze(2)


def convolution(
    inputs: int, outputs: int, size: int = 1, stride: int = 1, padding: int = 0
) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, (1, size), (1, stride), (0, padding))


class Residual(nn.Module):
    def __init__(self, width: int, size: int) -> None:
        super().__init__()
        self.mix = convolution(width, width, size, padding=size // 2)
        self.project = convolution(width, width)

    def forward(self, inputs: Tensor) -> Tensor:
        return inputs + self.project(self.mix(inputs).relu())


class Student(nn.Module):
    """Maps `features` to logits, halving the length where the teacher pools."""

    def __init__(self) -> None:
        super().__init__()
        self.body = nn.Sequential(
            convolution(FEATURES, 48, 6, stride=2),  # 48 places
            nn.ReLU(),
            convolution(48, 64, 6, stride=2),  # 22
            nn.ReLU(),
            Residual(64, 1),
            convolution(64, 80, 4, stride=2, padding=1),  # 11
            nn.ReLU(),
            Residual(80, 1),
            convolution(80, 96, 3, stride=2),  # 5
            nn.ReLU(),
            convolution(96, HEAD_WIDTH, 5),  # 1
            Residual(HEAD_WIDTH, 1),
            Residual(HEAD_WIDTH, 1),
        )
        self.output = convolution(HEAD_WIDTH, 4)

    def forward(self, series: Tensor) -> Tensor:
        return self.output(self.body(series)).flatten(1)
