"""The Muon optimiser: momentum whose singular values are pushed towards one.

PyTorch's own does this in bfloat16, which most processors can only emulate; there it
takes longer than the network itself.
"""

import torch
from torch import Tensor

MOMENTUM = 0.95
# An odd quintic that, applied five times, sends (0, 1] to about 1.
QUINTIC = (3.4445, -4.7750, 2.0315)
# The root mean square of an update, chosen to be like Adam's.
UPDATE_SIZE = 0.2


def orthogonalise(matrix: Tensor) -> Tensor:
    """Approximate the nearest orthogonal matrix, by Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return orthogonalise(matrix.T).T
    linear, cubic, quintic = QUINTIC
    result = matrix / (matrix.norm() + 1e-7)
    for _ in range(5):
        gram = result @ result.T
        result = linear * result + (cubic * gram + quintic * gram @ gram) @ result
    return result


class Muon(torch.optim.Optimizer):
    """For convolution kernels, each seen as a matrix with a row for every output."""

    def __init__(self, kernels: list[Tensor], rate: float, decay: float) -> None:
        super().__init__(kernels, {"lr": rate})
        self.decay = decay
        for kernel in kernels:
            self.state[kernel]["velocity"] = torch.zeros_like(kernel)

    @torch.no_grad()
    def step(self) -> None:
        (group,) = self.param_groups
        for kernel in group["params"]:
            velocity = self.state[kernel]["velocity"]
            velocity.lerp_(kernel.grad, 1 - MOMENTUM)
            ahead = kernel.grad.lerp(velocity, MOMENTUM).flatten(1)
            update = orthogonalise(ahead) * UPDATE_SIZE * max(ahead.shape) ** 0.5
            kernel -= group["lr"] * (update.reshape_as(kernel) + self.decay * kernel)
