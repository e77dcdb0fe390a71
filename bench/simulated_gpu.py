"""Runs `eegsweep measure` in the CUDA simulator, for the benchmarks that count."""

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from program import BUILD, PROGRAM, RATE, simulated_epochs

LENGTH = 6000


def count(
    folder: str, epoch_count: int, options: Sequence[str], simulator_options: Sequence[str] = ()
) -> Any:
    """The simulator's counts for so many epochs of LENGTH samples."""
    eeg, counts = Path(folder, "eeg.npy"), Path(folder, "counts.json")
    np.save(eeg, simulated_epochs(epoch_count, LENGTH).ravel())
    simulator = [str(BUILD / "gpusim"), f"--counts={counts}", *simulator_options]
    measure = ["measure", str(eeg), f"--rate={RATE}", f"--window={LENGTH / RATE}", *options]
    subprocess.run([*simulator, PROGRAM, *measure], check=True, capture_output=True)
    return json.loads(counts.read_text())
