"""Reads and writes signal files with the official libraries.

official.py dump FILES..    one JSON line a file: its reads, with the signal in base64
official.py pod5 FOLDER     POD5 files of schemas v5 to v7, compressed and not
official.py fast5 FOLDER    fast5 files in each packing and layout
"""

import base64
import datetime
import json
import math
import struct
import sys
import uuid
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pod5
import pyarrow as pa
import vbz_h5py_plugin  # noqa: F401 (registers the filter)

VBZ = 32020
START = datetime.datetime(2024, 5, 6, 7, 8, 9, 123000, datetime.timezone.utc)
PLAIN_FIELDS = """read_number median_before num_minknow_events num_reads_since_mux_change
    time_since_mux_change open_pore_level expected_open_pore_level selected_read_level""".split()


def plain(value: Any) -> Any:
    if isinstance(value, datetime.datetime):
        return round(value.timestamp() * 1000)
    if isinstance(value, dict):
        return sorted(value.items())
    if isinstance(value, float):
        # As JavaScript writes JSON: NaN is null, and zero has no sign.
        return None if math.isnan(value) else value + 0.0
    return value


def encode(samples: np.ndarray) -> str:
    return base64.b64encode(samples.tobytes()).decode()


def describe_pod5(read: pod5.ReadRecord) -> dict[str, Any]:
    fields = {name: getattr(read, name) for name in PLAIN_FIELDS} | {
        "read_id": str(read.read_id),
        "start": read.start_sample,
        "tracked_scaling_scale": read.tracked_scaling.scale,
        "tracked_scaling_shift": read.tracked_scaling.shift,
        "predicted_scaling_scale": read.predicted_scaling.scale,
        "predicted_scaling_shift": read.predicted_scaling.shift,
        "channel": read.pore.channel,
        "well": read.pore.well,
        "pore_type": read.pore.pore_type,
        "calibration_offset": read.calibration.offset,
        "calibration_scale": read.calibration.scale,
        "end_reason": read.end_reason.name,
        "end_reason_forced": read.end_reason.forced,
        "signal": encode(read.signal),
    }
    run = {name: plain(value) for name, value in vars(read.run_info).items()}
    return {name: plain(value) for name, value in fields.items()} | {"run": run}


def describe_fast5(read: h5py.Group) -> dict[str, Any]:
    moves = read.get("Analyses/Basecall_1D_000/BaseCalled_template/Move")
    summary = read.get("Analyses/Basecall_1D_000/Summary/basecall_1d_template")
    return {
        "read_id": read.name.removeprefix("/read_"),
        "signal": encode(read["Raw/Signal"][()]),
        "moves": moves and [int(summary.attrs["block_stride"]), encode(moves[()])] or None,
    }


def dump(path: str) -> list[dict[str, Any]]:
    if path.endswith(".fast5"):
        return [describe_fast5(read) for read in h5py.File(path).values()]
    with pod5.Reader(path) as reader:
        return [describe_pod5(read) for read in reader.reads()]


def make_signal(index: int, length: int) -> np.ndarray:
    random = np.random.default_rng(index)
    if index % 3 == 1:
        return random.integers(-32768, 32768, length).astype(np.int16)
    return random.normal(600, 60, length).astype(np.int16)


def make_run(index: int) -> pod5.RunInfo:
    annotations = pod5.RunInfo.__annotations__.items()
    texts = {name: f"{name} é{index}" for name, kind in annotations if kind in (str, "str")}
    return pod5.RunInfo(
        **texts,
        acquisition_start_time=START,
        protocol_start_time=START,
        adc_min=-4096,
        adc_max=4095,
        sample_rate=4000 + 1000 * index,
        context_tags={"__proto__": "a", "size": "b"},
        tracking_id={},
    )


def make_read(index: int, runs: list[pod5.RunInfo]) -> pod5.Read:
    """Past the first batch of 1,000 come new labels, and so delta dictionaries."""
    late = index // 1000
    return pod5.Read(
        read_id=uuid.UUID(int=index * 0x9E3779B97F4A7C15F39CC0605CEDC835 % 2**128),
        pore=pod5.Pore(channel=1 + index * 60, well=1 + index % 4, pore_type=f"pore{late}"),
        calibration=pod5.Calibration(offset=-index, scale=0.17),
        read_number=index,
        start_sample=2**33 + index,
        median_before=200 + index / 512,
        end_reason=pod5.EndReason.from_reason_with_default_forced(pod5.EndReasonEnum(4 - late)),
        run_info=runs[late],
        open_pore_level=210.5,
        expected_open_pore_level=220.25,
        selected_read_level=90.125,
        signal=make_signal(index, 250_000 if index == 99 else 1 + index % 70),
    )


def rewrite_reads(source: Path, target: Path, version: str, narrow: bool) -> None:
    """Turns v7 into v6, whose channel has 32 bits, or with `narrow` into v5."""
    data = source.read_bytes()
    end = data.rindex(b"ARROW1") + 6
    start = data.rindex(b"ARROW1", 0, end - 6)
    table = pa.ipc.open_file(data[start:end]).read_all()
    written_by = table.schema.metadata[b"MINKNOW:pod5_version"]
    if not narrow:
        place = table.schema.get_field_index("channel")
        table = table.set_column(place, "channel", table["channel_32bit"])
    table = table.drop_columns("channel_32bit").unify_dictionaries()
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table)
    reads = sink.getvalue().to_pybytes()
    ending = data[end + -end % 8 :].replace(
        struct.pack("<q", end - start), struct.pack("<q", len(reads))
    )
    whole = data[:start] + reads + bytes(-len(reads) % 8) + ending
    target.write_bytes(whole.replace(written_by, version.encode()))


def write_pod5(folder: Path) -> None:
    runs = [make_run(0), make_run(1)]
    reads = [make_read(index, runs) for index in range(1150)]
    kinds = {
        "v7": pod5.SignalType.VbzSignal,
        "plain": pod5.SignalType.UncompressedSignal,
    }
    for name, kind in kinds.items():
        with pod5.Writer(folder / f"{name}.pod5", signal_compression_type=kind) as writer:
            writer.add_reads(reads)
    rewrite_reads(folder / "v7.pod5", folder / "v6.pod5", "0.3.46", narrow=False)
    rewrite_reads(folder / "v7.pod5", folder / "v5.pod5", "0.3.44", narrow=True)


def write_fast5(folder: Path) -> None:
    def vbz(*settings: int, chunk: int = 5000) -> dict[str, Any]:
        return {"compression": VBZ, "compression_opts": settings, "chunks": (chunk,)}

    packings = {
        "vbz0": ("earliest", vbz(0, 2, 1, 1)),
        "vbz1": ("earliest", vbz(1, 2, 1, 1)),
        "vbz-deep-tree": ("earliest", vbz(0, 2, 1, 1, chunk=31)),
        "vbz-new-headers": (("v108", "v108"), vbz(0, 2, 1, 1) | {"track_times": True}),
        "vbz-no-deltas": ("earliest", vbz(0, 2, 0, 1)),
        "vbz-no-zstd": ("earliest", vbz(0, 2, 1, 0)),
        "gzip": ("earliest", {"compression": "gzip", "chunks": (700,)}),
        "gzip-shuffled": ("earliest", {"compression": "gzip", "shuffle": True}),
        "gzip-latest": ("latest", {"compression": "gzip"}),
        "contiguous": ("earliest", {}),
        "unsupported": ("latest", vbz(0, 2, 1, 1)),
    }
    for name, (libver, packing) in packings.items():
        with h5py.File(folder / f"{name}.fast5", "w", libver=libver) as file:
            for index in range(3):
                read_id = str(uuid.UUID(int=index + 1))
                read = file.create_group(f"read_{read_id}")
                signal = make_signal(index, 5000 + 1111 * index)
                read.create_dataset("Raw/Signal", data=signal, **packing)
                read["Raw"].attrs["read_id"] = np.bytes_(read_id)
                channel = {"digitisation": 8192.0, "offset": 3.0, "range": 1400.0}
                read.create_group("channel_id").attrs.update(channel, sampling_rate=3012.0)


if __name__ == "__main__":
    command, *arguments = sys.argv[1:]
    if command == "dump":
        for argument in arguments:
            print(json.dumps(dump(argument)))
    else:
        {"pod5": write_pod5, "fast5": write_fast5}[command](Path(arguments[0]))
