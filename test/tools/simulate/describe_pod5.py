"""Describes every read of a simulated experiment as the official pod5 library sees it."""

import csv
import json
import sys
from pathlib import Path

import numpy as np
import pod5


def describe(folder: Path) -> list[dict]:
    with open(folder / "truth.tsv") as table:
        truth = list(csv.DictReader(table, delimiter="\t"))
    described = []
    for name in sorted({row["signal_file"] for row in truth}):
        with pod5.Reader(folder / name) as reader:
            reads = {str(read.read_id): read for read in reader.reads()}
            rows = [row for row in truth if row["signal_file"] == name]
            assert set(reads) == {row["signal_read_id"] for row in rows}
            described += [describe_read(reads[row["signal_read_id"]], row) for row in rows]
    return described


def describe_read(read: pod5.ReadRecord, row: dict) -> dict:
    facts = {
        "id": row["read_id"],
        "kit": read.run_info.sequencing_kit,
        "samples": read.num_samples,
        "bytes": read.byte_count,
    }
    if row["tail_start"] != "NA":
        tail = read.signal_pa[int(row["tail_start"]) : int(row["tail_end"])]
        facts["level"] = float(np.median(tail))
        facts["spread"] = float(1.4826 * np.median(np.abs(tail - facts["level"])))
    return facts


json.dump(describe(Path(sys.argv[1])), sys.stdout)
