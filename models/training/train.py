"""Make the built-in model: simulate windows, label them, train and export."""

import argparse
import hashlib
import logging
from pathlib import Path

import torch

from dataset import load_shard
from distil import distil
from export import export
from student import Student
from teacher import Teacher

TEACHER_SHA256 = "6107a59304cfe1820c09801e6312405a5efd49bda5942e5ba667040049f3f016"

log = logging.getLogger(__name__)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--teacher", type=Path, required=True, help="the published model's .h5 file")
    add("--output", type=Path, required=True, help="the .onnx file to write")
    add("--cache", type=Path, required=True, help="a folder for windows and progress")
    add("--shards", type=int, default=10, help="sets of 50,000 windows (%(default)s)")
    add("--epochs", type=int, default=18, help="passes over them (%(default)s)")
    add("--seed", type=int, default=1, help="for windows and weights (%(default)s)")
    arguments = parser.parse_args()
    if not is_published_model(arguments.teacher):
        parser.error(f"--teacher must be the file with SHA-256 {TEACHER_SHA256}")
    if min(arguments.shards, arguments.epochs) < 1:
        parser.error("--shards and --epochs must be 1 or more")
    if not arguments.output.parent.is_dir():
        parser.error(f"--output: there is no folder {arguments.output.parent}")
    return arguments


def is_published_model(path: Path) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == TEACHER_SHA256


def main() -> None:
    arguments = parse_arguments()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    # The order of sums, and so the result, depends on the number of threads.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    teacher = Teacher(arguments.teacher)
    shards = [
        load_shard(teacher, arguments.cache, arguments.seed, number)
        for number in range(arguments.shards)
    ]
    windows, logits = (torch.cat(parts) for parts in zip(*shards, strict=True))
    torch.manual_seed(arguments.seed)
    student = Student()
    name = f"seed{arguments.seed}-shards{arguments.shards}-epochs{arguments.epochs}.pt"
    distil(student, windows, logits, arguments.epochs, arguments.cache / name)
    export(student, arguments.output)
    log.info("wrote %s", arguments.output)


if __name__ == "__main__":
    main()
