"""Fit the student to the teacher's logits."""

import logging
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

from muon import Muon
from student import Student, features

BATCH = 1024
TEMPERATURE = 2.0
MUON_RATE = 5e-3
ADAM_RATE = 2e-3
WEIGHT_DECAY = 0.03
WARM_UP_STEPS = 100

log = logging.getLogger(__name__)


def distillation_loss(logits: Tensor, targets: Tensor) -> Tensor:
    """Average the root of each window's divergence from the teacher.

    The root is like an absolute error: it keeps the oddest simulated windows from
    taking capacity that ordinary ones need.
    """
    divergence = functional.kl_div(
        (logits / TEMPERATURE).log_softmax(1),
        (targets / TEMPERATURE).log_softmax(1),
        reduction="none",
        log_target=True,
    )
    return (divergence.sum(1) + 1e-4).sqrt().mean()


def save_progress(path: Path, parts: list, epoch: int) -> None:
    partial = path.with_suffix(".partial")
    torch.save((epoch, torch.get_rng_state(), [part.state_dict() for part in parts]), partial)
    partial.rename(path)


def load_progress(path: Path, parts: list) -> int:
    """Restore an interrupted training, and give the number of epochs that it finished."""
    if not path.exists():
        return 0
    epoch, random_state, states = torch.load(path)
    torch.set_rng_state(random_state)
    for part, state in zip(parts, states, strict=True):
        part.load_state_dict(state)
    return epoch


def distil(
    student: Student, windows: Tensor, targets: Tensor, epochs: int, checkpoint: Path
) -> None:
    """Train in place: Muon for the hidden kernels, Adam for the other parameters."""
    student.to(memory_format=torch.channels_last)
    kernels = [weight for weight in student.body.parameters() if weight.ndim > 1]
    biases = [weight for weight in student.body.parameters() if weight.ndim == 1]
    optimisers = [
        Muon(kernels, MUON_RATE, WEIGHT_DECAY),
        torch.optim.Adam([*biases, *student.output.parameters()], ADAM_RATE),
    ]
    batches = len(windows) // BATCH

    def rate(step: int) -> float:
        return min((step + 1) / WARM_UP_STEPS, 1 - step / (epochs * batches))

    schedules = [torch.optim.lr_scheduler.LambdaLR(each, rate) for each in optimisers]
    # Held in half precision, as they take twelve times the memory of the windows.
    series = torch.cat([features(part).half() for part in windows.split(BATCH)])
    parts = [student, *optimisers, *schedules]
    for epoch in range(load_progress(checkpoint, parts) + 1, epochs + 1):
        total = 0.0
        for rows in torch.randperm(len(windows)).split(BATCH)[:batches]:
            inputs = series[rows].to(torch.float32, memory_format=torch.channels_last)
            loss = distillation_loss(student(inputs), targets[rows])
            student.zero_grad()
            loss.backward()
            nn.utils.clip_grad_norm_(student.parameters(), 1.0)
            for optimiser, schedule in zip(optimisers, schedules, strict=True):
                optimiser.step()
                schedule.step()
            total += loss.item()
        save_progress(checkpoint, parts, epoch)
        log.info("epoch %d of %d: loss %.5f", epoch, epochs, total / batches)
