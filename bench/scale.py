"""Time and memory of a whole run, with scores and the report, as a simulated cohort grows.

    bench/run scale [--rows]

First Ferenets's sweep at 1, 10 and 100 times four subjects of ten minutes. With --rows, a study
with as many subjects and epochs as 5,000 cases of three hours have, but little EEG behind them.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from program import PROGRAM, usage_of

STUDY = """
cohort = {{ table = "cohort.csv", channels = ["#1"] }}
score = {{ target = "depth", stats = ["pk", "r2"] }}
epochs = {{ window = {window_s}, step = {step_s} }}
sweep = {{ {sweep} }}
"""
FERENETS = 'bands = ["ferenets"], measures = ["apen", "specen", "lz76", "higuchi"]'
CHEAP = 'bands = ["ferenets"], measures = ["mean", "sd", "rms", "mobility"]'


def print_run(subjects: int, minutes: int, window_s: float, step_s: float, sweep: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        cohort = ["simulate", "-o", folder, f"--subjects={subjects}", f"--minutes={minutes}"]
        subprocess.run([PROGRAM, *cohort], check=True, capture_output=True)
        study, out = Path(folder, "study.toml"), Path(folder, "out")
        study.write_text(STUDY.format(window_s=window_s, step_s=step_s, sweep=sweep))
        usage = usage_of([PROGRAM, "run", study, "-o", out, "--device=cpu", "--threads=2"])
        disk = sum(file.stat().st_size for file in out.rglob("*"))
    hours, epochs = (
        subjects * minutes / 60,
        subjects * (1 + int((60 * minutes - window_s) / step_s)),
    )
    print(
        f"| {subjects:,} | {hours:.1f} | {epochs:,} | {usage.cpu_seconds:.1f} "
        f"| {usage.cpu_seconds / hours:.2f} | {usage.megabytes:,.0f} | {disk / 1e6:,.0f} |",
        flush=True,
    )


if __name__ == "__main__":
    print("| Subjects | Hours | Epochs | CPU seconds | For an hour | Peak MB | On disk, MB |")
    print("| --- |" + " --- |" * 6)
    if "--rows" in sys.argv:
        print_run(5000, 1, 0.5, 0.055, CHEAP)
    else:
        for size in (1, 10, 100):
            print_run(4 * size, 10, 15, 10, FERENETS)
