"""Times the time-frequency kernels beside tftb, and measures memory on a 30-minute recording.

bench/run timefreq
"""

import csv
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from program import BUILD, PROGRAM, Usage, usage_of
from scipy.signal import hilbert
from tftb.processing import WignerVilleDistribution

SAMPLES = 1024
LONG_RATE_HZ = 200
LONG_MEASURES = ["tfd_power", "tfd_specen", "tfd_entropy:curve=instantaneous,spectral", "instfreq"]


def tftb_seconds() -> float:
    signal = np.random.default_rng(0).normal(size=SAMPLES)
    seconds = []
    for _ in range(8):
        before = time.process_time()
        WignerVilleDistribution(hilbert(signal)).run()
        seconds.append(time.process_time() - before)
    return min(seconds)


def our_seconds() -> dict[str, float]:
    table = subprocess.check_output([BUILD / "bench/bench_timefreq", str(SAMPLES)], text=True)
    return {row["kernel"]: float(row["seconds"]) for row in csv.DictReader(table.splitlines())}


def long_recording() -> Usage:
    """What it costs to take cwd measures on 30 minutes of noise as one epoch."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "noise.txt"
        np.savetxt(file, np.random.default_rng(0).normal(size=1800 * LONG_RATE_HZ), fmt="%.4f")
        command = [str(PROGRAM), "measure", str(file)]
        command += ["--rate", str(LONG_RATE_HZ), "--device", "cpu", "--threads", "1"]
        command += [word for measure in LONG_MEASURES for word in ("-m", measure)]
        return usage_of(command)


def main() -> None:
    peer, ours = tftb_seconds(), our_seconds()
    print(f"One plane of {SAMPLES} samples, one thread, best CPU time")
    print(f"{'tftb wvd':<12} {peer * 1e3:8.2f} ms  {peer / ours['wvd']:5.1f} times our wvd")
    for kernel, seconds in sorted(ours.items(), key=lambda item: item[1]):
        print(f"{kernel:<12} {seconds * 1e3:8.2f} ms  {seconds / ours['wvd']:5.1f} times our wvd")
    _, seconds, megabytes = long_recording()
    print(f"30 minutes at {LONG_RATE_HZ} Hz through cwd: {seconds:.2f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
