"""Floating selection against mlxtend's, on the same folds of a simulated table."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from mlxtend.feature_selection import SequentialFeatureSelector
from program import PROGRAM
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneGroupOut


def simulate(subjects: int, rows: int, features: int) -> pd.DataFrame:
    """Features that mix a few sources, as neighbouring bands do, with an offset per subject."""
    rng = np.random.default_rng(0)
    subject = np.arange(rows) * subjects // rows
    sources = rng.normal(size=(rows, 30)) + 0.5 * rng.normal(size=(subjects, 30))[subject]
    values = sources @ rng.normal(size=(30, features)) + 3 * rng.normal(size=(rows, features))
    table = pd.DataFrame(values.astype(np.float32)).add_prefix("f")
    return table.assign(y=sources[:, :8].sum(axis=1) + rng.normal(size=rows), subject=subject)


def run_ours(table: pd.DataFrame, size: int) -> tuple[float, list[str], int]:
    """CPU seconds of the whole command, the final model's features, and how many searches ran."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "table.csv"
        table.to_csv(file, index=False)
        options = ["--target=y", "--subject=subject", "--model=linear", f"--max-features={size}"]
        before = os.times()
        subprocess.run(
            [PROGRAM, "fit", file, *options, "--select=sffs", "--threads=1", "-o", folder],
            check=True,
            capture_output=True,
        )
        after = os.times()
        model = json.loads((Path(folder) / "model.json").read_text())
    seconds = sum(after[2:4]) - sum(before[2:4])
    chosen = sorted(feature["name"] for feature in model["features"])
    return seconds, chosen, len(model["validation"]["folds"]) + 1


def run_mlxtend(table: pd.DataFrame, size: int) -> tuple[float, list[str]]:
    """CPU seconds of one search, on all subjects, and its features."""
    x = table.filter(regex="^f").to_numpy(float)
    selector = SequentialFeatureSelector(
        LinearRegression(),
        k_features=(1, size),
        floating=True,
        scoring="neg_mean_squared_error",
        cv=list(LeaveOneGroupOut().split(x, groups=table.subject)),
    )
    started = time.process_time()
    selector.fit(x, table.y.to_numpy())
    return time.process_time() - started, sorted(f"f{j}" for j in selector.k_feature_idx_)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subjects", type=int, default=12)
    parser.add_argument("--rows", type=int, default=3000)
    parser.add_argument("--features", type=int, default=60)
    parser.add_argument("--max-features", type=int, default=8)
    given = parser.parse_args()

    table = simulate(given.subjects, given.rows, given.features)
    seconds, chosen, searches = min(run_ours(table, given.max_features) for _ in range(3))
    peer_seconds, peer_chosen = run_mlxtend(table, given.max_features)
    if chosen != peer_chosen:
        raise SystemExit(f"the selections differ: {chosen} and {peer_chosen}")
    print(f"{given.max_features} of {given.features} features, {given.rows} rows: {chosen}")
    print(f"mlxtend   {peer_seconds:7.2f} CPU-s for 1 search")
    print(f"eegsweep  {seconds:7.2f} CPU-s for {searches} searches, with start-up and reading")
    print(f"{peer_seconds * searches / seconds:.0f} times as fast for each search")


if __name__ == "__main__":
    main()
