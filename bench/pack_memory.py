"""Peak memory and CPU time of packing one long EDF file of noise.

The defaults, 24 hours of 64 channels at 256 Hz, need 8.5 GB of temporary disk space.
"""

import argparse
import random
import tempfile
from pathlib import Path

from program import PROGRAM, usage_of


def write_edf(file: Path, seconds: int, channels: int, rate: int) -> None:
    header = f"{0:<168}01.01.8500.00.00{256 * (channels + 1):<52}{seconds:<8}{1:<8}{channels:<4}"
    header += "".join(f"E{channel:<15}" for channel in range(channels))
    fields = [("", 80), ("uV", 8), (-500, 8), (500, 8), (-32768, 8), (32767, 8), ("", 80)]
    for value, width in [*fields, (rate, 8), ("", 32)]:
        header += str(value).ljust(width) * channels
    record = random.Random(1).randbytes(2 * channels * rate)
    with file.open("wb") as out:
        out.write(header.encode())
        for _ in range(seconds):
            out.write(record)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--channels", type=int, default=64)
    parser.add_argument("--rate", type=int, default=256)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_edf(folder / "long.edf", round(options.hours * 3600), options.channels, options.rate)
        (folder / "study.toml").write_text('[cohort]\nfiles = "long.edf"\n')
        usage = usage_of([PROGRAM, "pack", folder / "study.toml", "-o", folder])
        print(f"peak {usage.megabytes:.0f} MB, {usage.cpu_seconds:.1f} CPU s")


if __name__ == "__main__":
    main()
