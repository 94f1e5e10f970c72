"""Simulated, model-labelled windows, in seeded shards that are cached on disk."""

import logging
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from simulate import simulate_windows
from teacher import Teacher

SHARD_SIZE = 50_000
LABELLING_BATCH = 8

log = logging.getLogger(__name__)


@torch.no_grad()
def make_shard(teacher: Teacher, seed: int, number: int) -> tuple[Tensor, Tensor]:
    rng = np.random.default_rng([seed, number])
    windows = torch.from_numpy(simulate_windows(rng, SHARD_SIZE))
    logits = torch.empty(SHARD_SIZE, 4)
    for start in range(0, SHARD_SIZE, LABELLING_BATCH):
        batch = slice(start, start + LABELLING_BATCH)
        logits[batch] = teacher(windows[batch])
    return windows, logits


def load_shard(teacher: Teacher, cache: Path, seed: int, number: int) -> tuple[Tensor, Tensor]:
    """Give one shard's windows and logits, making it if the cache lacks it."""
    path = cache / f"seed{seed}-shard{number}.pt"
    if not path.exists():
        log.info("labelling shard %d", number)
        cache.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial")
        torch.save(make_shard(teacher, seed, number), partial)
        partial.rename(path)
    return torch.load(path)
