"""Public files read to the values that other readers give."""

import csv
import math
import os
from pathlib import Path

import pytest

EXPECTED = Path(os.environ.get("EEGSWEEP_TEST_DATA", ""), "formats", "expected.tsv")
ROWS = list(csv.DictReader(EXPECTED.open(), delimiter="\t")) if EXPECTED.exists() else [{}]


def bis_values(eegsweep, trends, count, folder):
    """Trends are seen as a track of the raw export that they lie beside."""
    (folder / "a.spa").write_bytes(trends.read_bytes())
    (folder / "a.r2a").write_bytes(bytes(4 * 128 * count))
    (folder / "s.toml").write_text(
        '[cohort]\nfiles = "a.r2a"\n[epochs]\nwindow = 0.5\nstep = 1\n'
        '[sweep]\nmeasures = ["mean"]\n'
    )
    for stage in ("pack", "sweep"):
        eegsweep(stage, folder / "s.toml", "-o", folder)
    return [float(row["BIS"]) for row in eegsweep.rows("export", folder / "features.h5", "--wide")]


def check_values(values, row):
    scale = 1000 if row["unit"] == "mV" else 1
    stated = [scale * float(row[name]) for name in ("s0", "s1", "s2") if row[name] != "NA"]
    assert values[:3] == pytest.approx(stated, rel=1e-6, abs=1e-6, nan_ok=True)
    present = [value for value in values if not math.isnan(value)]
    # Samples are float32, so their mean is as exact as the largest of them.
    slack = 1e-7 * max(map(abs, present))
    assert math.fsum(present) / len(present) == pytest.approx(scale * float(row["mean"]), abs=slack)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.get("file"))
def test_each_listed_file_reads_to_its_stated_values(data, eegsweep, read, tmp_path, row):
    file = data / "formats" / row["file"]
    info = read.info(file)
    channels, count, samples = info["channels"], int(row["channels"]), int(row["samples"])
    if file.suffix == ".spa":
        blocks = [track for track in info["tracks"] if track["name"].startswith("BIS")]
        assert [track["values"] for track in blocks] == [samples] * count
        if samples > 0:
            check_values(bis_values(eegsweep, file, samples, tmp_path), row)
        return

    # The table counts a .vital file's tracks of numbers and of events, and not a MAT-file's `bis`.
    others = len(info["tracks"]) + bool(info["events"]) if file.suffix == ".vital" else 0
    assert len(channels) + others == count + ("also holds bis" in row["notes"])
    if not channels:
        assert len(info["events"]) == 154
        assert info["events"][0] == {"onset": 0, "duration": 30630, "label": "Sleep stage W"}
        return

    names = [channel["name"] for channel in channels]
    place = 0 if row["first_channel"] == "NA" else names.index(row["first_channel"])
    assert place == 0 or file.suffix == ".vital"
    assert channels[place]["samples"] == samples
    if row["rate_hz"] != "NA" and "rate not in the file" not in row["notes"]:
        assert channels[place]["rate"] == float(row["rate_hz"])
    check_values(read.values(file, f"#{place + 1}"), row)


def test_a_time_vector_gives_the_rate_and_the_gaps(data, read):
    (channel,) = read.info(data / "anaesthesia-propofol-induction/sampleTimeSeries1.mat")[
        "channels"
    ]
    assert (channel["rate"], channel["samples"], len(channel["gaps"])) == (1024, 361026, 46)


def test_muse_markers_are_events(data, read):
    files = sorted((data / "erp-muse-visual-p300").glob("*.csv"))
    labels = [event["label"] for file in files for event in read.info(file)["events"]]
    assert (labels.count("1"), labels.count("2")) == (976, 185)
