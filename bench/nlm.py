"""Times non-local means on an hour at 128 Hz with Li's settings, beside vectorised NumPy.

bench/run nlm

Both use one core and CPU time. Ours is the whole command, with reading and writing. NumPy is timed
on every 20th offset, each of which costs the same, and its time is scaled up. Both NumPy versions
use running sums: the direct one computes a weight for each offset, as we do, and the symmetric one
uses each weight twice. A short signal shows that all three agree.
"""

import io
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from program import PROGRAM
from scipy.signal import lfilter

RATE_HZ = 128
PATCH, SEARCH, RATIO = 50, 1000, 3.8
OFFSET_STRIDE = 20


def numpy_nlm(signal: NDArray[np.float64], symmetric: bool, stride: int = 1) -> NDArray[np.float64]:
    length, margin = 2 * PATCH + 1, SEARCH + PATCH + 1
    h = np.abs(signal - signal.mean()).mean() / RATIO
    padded = np.pad(signal, margin, "reflect")
    total, weight = signal.copy(), np.ones_like(signal)
    for offset in range(1, SEARCH + 1, stride):
        for first, other in ((SEARCH, margin + offset), (SEARCH - offset, margin - offset)):
            if first == SEARCH or not symmetric:
                sums = np.cumsum((padded[offset:] - padded[:-offset]) ** 2)
                weights = np.exp((sums[:-length] - sums[length:]) / (2 * length * h**2))
            these = weights[first : first + len(signal)]
            total += these * padded[other : other + len(signal)]
            weight += these
    return total / weight


def numpy_seconds(signal: NDArray[np.float64], symmetric: bool) -> float:
    before = time.process_time()
    numpy_nlm(signal, symmetric, OFFSET_STRIDE)
    return (time.process_time() - before) * OFFSET_STRIDE


def run_ours(file: Path, *options: str) -> tuple[float, str]:
    """CPU seconds, and standard output."""
    command = [str(PROGRAM), "clean", str(file), "--rate", str(RATE_HZ)]
    command += ["--with", "nlm", "--device", "cpu", "--threads", "1", *options]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output(command, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def main() -> None:
    hour = lfilter([10], [1, -0.9], np.random.default_rng(0).normal(size=3600 * RATE_HZ))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "signal.npy"
        np.save(file, hour[:3000])
        found = np.loadtxt(io.StringIO(run_ours(file)[1]), delimiter=",", skiprows=1)[:, 1]
        for symmetric in (False, True):
            np.testing.assert_allclose(found, numpy_nlm(hour[:3000], symmetric), atol=1e-3)
        np.save(file, hour)
        ours = min(run_ours(file, "-o", f"{folder}/out.edf")[0] for _ in range(3))
    print(f"eegsweep          {ours:6.2f} s")
    for name, symmetric in (("direct", False), ("symmetric", True)):
        theirs = min(numpy_seconds(hour, symmetric) for _ in range(3))
        print(f"NumPy, {name:10} {theirs:6.2f} s, {theirs / ours:.1f} times as long")
    print(f"NumPy's times are scaled from every {OFFSET_STRIDE}th offset.")


if __name__ == "__main__":
    main()
