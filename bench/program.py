"""What the benchmarks share: the built program, what a run of it costs, and simulated EEG."""

import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

BUILD = Path(os.environ.get("EEGSWEEP_BUILD", Path(__file__).parents[1] / "build")).absolute()
PROGRAM = BUILD / "eegsweep"
RATE = 400


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def usage_of(command: Sequence[str | Path]) -> Usage:
    # A child starts with its parent's memory, so the peak is taken by a small go-between.
    with tempfile.NamedTemporaryFile("r") as report:
        timed = ["/usr/bin/time", "--format=%e %U %S %M", f"--output={report.name}"]
        subprocess.run([*timed, *command], check=True, capture_output=True)
        seconds, user, system, kilobytes = map(float, report.read().split())
    return Usage(seconds, user + system, kilobytes / 1000)


def simulated_epochs(count: int, length: int) -> np.ndarray:
    """Simulated EEG at RATE: noise with a falling spectrum, limited to 0.5-47 Hz."""
    white = np.random.default_rng(1).standard_normal(count * length)
    band = signal.butter(8, [0.5, 47], "bandpass", fs=RATE, output="sos")
    banded = signal.sosfiltfilt(band, signal.lfilter([10], [1, -0.9], white))
    return np.asarray(banded, np.float32).reshape(count, length)
