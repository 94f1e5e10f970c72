"""Prints one read's signal in picoamperes, as the official pod5 library gives it."""

import json
import sys

import pod5


def main(folder: str, read_id: str) -> None:
    with pod5.DatasetReader(folder, recursive=True) as dataset:
        print(json.dumps(dataset.get_read(read_id).signal_pa.tolist()))


if __name__ == "__main__":
    main(*sys.argv[1:])
