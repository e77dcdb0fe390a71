"""What can be counted of the CUDA back end without a GPU. Nothing here is a time.

    bench/run gpu_counts [MEASURE ...]

The simulator counts each measure's work on an epoch of 6000 samples.
"""

import sys
import tempfile
from collections import Counter

from simulated_gpu import LENGTH, count

MEASURES = [
    *("sampen", "apen", "fuzzyen", "lz76", "amif"),
    *("permen", "higuchi", "specen", "correntropy"),
]


def print_work(folder: str, measures: list[str]) -> None:
    print(
        "| Work | Instructions a sample | Lanes active | Fetched bytes used "
        "| Conflicts, of shared turns | of instructions |"
    )
    print("| --- |" + " --- |" * 5)
    for work, options in [
        *((f"`{name}`", ["-m", name]) for name in measures),
        ("a band", ["-m", "sd", "--band=6-47"]),
    ]:
        total = sum(map(Counter, count(folder, 1, options)["kernels"].values()), Counter[str]())
        lanes, warps = total["lane_instructions"], total["warp_instructions"]
        each_pair = f" ({lanes / (LENGTH**2 / 2):.2f} for a pair)" if work == "`sampen`" else ""
        conflicts = total["bank_conflicts"] - total["atomic_conflicts"]
        turns = total["shared_transactions"] - total["atomic_transactions"]
        print(
            f"| {work} | {lanes / LENGTH:,.0f}{each_pair} | {lanes / (32 * warps):.0%} "
            f"| {total['global_bytes_used'] / (32 * total['global_sectors_fetched']):.0%} "
            f"| {conflicts / max(1, turns):.0%} | {conflicts / warps:.1%} |",
            flush=True,
        )


def print_traffic(folder: str) -> None:
    print("\n| Epochs | Launches | Bytes up for a sample | Bytes down for a value |")
    print("| --- | --- | --- | --- |")
    sweep = ["--band=ferenets", "-m", "apen", "-m", "specen", "-m", "lz76", "-m", "higuchi"]
    for epoch_count in (100, 1000, 10_000):
        counts = count(folder, epoch_count, sweep, ["--skip-kernels"])
        up = counts["bytes_to_device"] / (epoch_count * LENGTH)
        down = counts["bytes_to_host"] / (36 * epoch_count)
        print(f"| {epoch_count:,} | {counts['launches']:,} | {up:.2f} | {down:.0f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_work(scratch, sys.argv[1:] or MEASURES)
        print_traffic(scratch)
