"""`eegsweep sweep`: what it keeps, what it computes again, and how it survives faults."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest

STUDY = """
[cohort]
files = "data/*.npy"
rate = 100
[epochs]
window = 10
[sweep]
bands = ["2,6-19,32"]
measures = ["sampen", "permen:trail=1,3"]
"""


def write_recording(folder, index, length=140_000):
    np.save(folder / "data" / f"r{index}.npy", np.random.default_rng(index).standard_normal(length))


def results(folder):
    with h5py.File(folder / "features.h5") as file:
        return file["value"][:].tobytes(), file["reason"][:].tobytes()


def batches(folder):
    return {
        path.name: path.stat().st_mtime_ns for path in (folder / "features.batches").glob("*.batch")
    }


class Project:
    def __init__(self, eegsweep, folder):
        self.eegsweep, self.folder, self.out = eegsweep, folder, folder / "out"
        (folder / "data").mkdir()
        for index in range(3):
            write_recording(folder, index)
        self.write(STUDY)

    def write(self, study):
        (self.folder / "study.toml").write_text(study)

    def arguments(self, out=None):
        return ["sweep", self.folder / "study.toml", "-o", out or self.out, "--device", "cpu"]

    def sweep(self, *more, **options):
        return self.eegsweep(*self.arguments(), *more, **options)

    def start(self, *more):
        command = [*self.eegsweep.command, *map(str, [*self.arguments(), *more])]
        # A shell's background job would hand on its deafness to Ctrl-C.
        return subprocess.Popen(
            command,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def fresh_results(self):
        shutil.rmtree(self.folder / "fresh", ignore_errors=True)
        self.eegsweep(*self.arguments(self.folder / "fresh"), "--threads", 1)
        return results(self.folder / "fresh")


@pytest.fixture
def project(eegsweep, tmp_path):
    return Project(eegsweep, tmp_path)


def test_a_sweep_stores_what_measure_prints(project):
    project.sweep()
    printed = project.eegsweep.values(
        "measure",
        project.folder / "data" / "r2.npy",
        "--rate",
        100,
        "--window",
        10,
        "--band",
        "2,6-19,32",
        "-m",
        "sampen",
        "-m",
        "permen:trail=1,3",
    )
    stored = np.frombuffer(results(project.out)[0], np.float32).reshape(12, 3, 140)
    assert np.array_equal(stored[:, 2].T.ravel(), np.float32(printed))


def test_what_is_up_to_date_is_left_alone(project):
    project.sweep()
    written = (project.out / "features.h5").stat().st_mtime_ns
    project.write(STUDY + "# A remark.\n")
    assert "features.h5 is up to date" in project.sweep().stderr
    assert (project.out / "features.h5").stat().st_mtime_ns == written


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ("2,6-19,32", "2,6,8-19,32", 66),
        ('"sampen"', '"sd", "sampen"', 75),
        ("window = 10", "window = [10, 20]", 50),
    ],
)
def test_adding_to_a_study_computes_only_what_is_new(project, old, new, kept):
    project.sweep()
    before = batches(project.out)
    project.write(STUDY.replace(old, new))
    assert f"{kept}% of the sweep was done before" in project.sweep().stderr
    assert before.items() < batches(project.out).items()
    assert results(project.out) == project.fresh_results()


def test_new_and_changed_recordings_are_computed_and_the_rest_kept(project):
    project.sweep()
    before = batches(project.out)
    write_recording(project.folder, 3)
    changed = project.folder / "data" / "r0.npy"
    stamp = changed.stat().st_mtime_ns
    np.save(changed, np.load(changed)[::-1])
    os.utime(changed, ns=(stamp, stamp))
    project.sweep()
    assert len(before.items() & batches(project.out).items()) == len(before) * 2 // 3
    assert results(project.out) == project.fresh_results()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("rate = 100", "rate = 101"),
        ("window = 10", "window = 10\nstep = 9"),
        ("[sweep]", "[reject]\namplitude = 3.5\n[sweep]"),
        ("[sweep]", '[clean]\nsteps = ["notch:frequency=20"]\n[sweep]'),
    ],
)
def test_a_changed_setting_is_never_served_stale_results(project, old, new):
    project.sweep()
    stale = results(project.out)
    project.write(STUDY.replace(old, new))
    project.sweep()
    assert stale != results(project.out) == project.fresh_results()


def test_shards_run_side_by_side_and_merge_to_the_same_bits(project):
    shards = [project.start("--shard", f"{index}/3") for index in (1, 2)]
    assert [shard.wait() for shard in shards] == [0, 0]
    assert "missing shards" in project.sweep("--merge", status=1).stderr
    assert not (project.out / "features.h5").exists()
    project.sweep("--shard", "3/3")
    project.sweep("--merge")
    assert results(project.out) == project.fresh_results()


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_carries_on_to_the_same_bits(project, how):
    project.write(STUDY.replace("window = 10", "window = 10\nstep = 2"))
    expected = project.fresh_results()
    for finished in sorted(random.Random(int(how)).sample(range(7), 3)):
        run = project.start("--threads", 1)
        while run.poll() is None and not (
            (project.out / "cohort.h5").exists() and len(batches(project.out)) >= finished
        ):
            time.sleep(0.002)
        run.send_signal(how)
        run.wait()
    kept = batches(project.out)
    project.sweep()
    assert kept
    assert kept.items() <= batches(project.out).items()
    assert results(project.out) == expected
    assert not list(project.out.rglob("*.partial"))


@pytest.mark.parametrize("limit", [1_000, 20_000])
def test_a_full_disk_is_a_clear_error_and_loses_nothing(project, limit):
    """The first limit stops a batch and the second the merge."""
    project.eegsweep("pack", project.folder / "study.toml", "-o", project.out / "cohort.h5")
    done = project.sweep(
        status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    assert "Free some space" in done.stderr
    assert not (project.out / "features.h5").exists()
    assert not list(project.out.rglob("*.partial"))
    project.sweep()
    assert results(project.out) == project.fresh_results()


def test_damaged_batches_are_noticed_and_computed_again(project):
    project.sweep()
    expected = results(project.out)
    flipped, cut, swapped, other = sorted((project.out / "features.batches").glob("*.batch"))[:4]
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2] ^= 1
    flipped.write_bytes(content)
    cut.write_bytes(cut.read_bytes()[:40])
    swapped.write_bytes(other.read_bytes())
    (project.out / "features.h5").write_bytes((project.out / "features.h5").read_bytes()[:3000])
    assert project.sweep().stderr.count("is damaged") == 3
    assert results(project.out) == expected


def test_two_runs_into_one_folder_take_turns(project):
    runs = [project.start(), project.start()]
    assert [run.wait() for run in runs] == [0, 0]
    assert results(project.out) == project.fresh_results()


def test_a_features_file_of_a_newer_format_is_refused_and_kept(project):
    project.sweep()
    with h5py.File(project.out / "features.h5", "r+") as file:
        file.attrs["format_version"] = np.int32(2)
    newer = (project.out / "features.h5").read_bytes()
    assert "Upgrade eegsweep" in project.sweep(status=1).stderr
    assert (project.out / "features.h5").read_bytes() == newer


def test_recordings_that_cannot_be_swept_are_listed_and_the_rest_computed(project):
    (project.folder / "data" / "broken.npy").write_bytes(b"\x93NUMPY\x01")
    write_recording(project.folder, 9, length=500)
    stderr = project.sweep(status=1).stderr
    assert "broken.npy" in stderr
    assert "r9.npy" in stderr
    assert "longer than the recording" in stderr
    assert len(results(project.out)[1]) == 12 * 3 * 140


def test_a_dry_run_forecasts_and_writes_nothing(project):
    lines = project.sweep("--dry-run").stdout.splitlines()
    forecast = {line.split(":")[0]: line.split()[1] for line in lines}
    assert forecast == {
        "recordings": "3",
        "epochs": "420",
        "features": "12",
        "bytes": "25200",
        "time": "about",
    }
    assert not project.out.exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("window", "windw", "line 6: epochs.windw is an unknown key. Did you mean 'window'?"),
        ("[sweep]", "[swep]", "Did you mean 'sweep'?"),
        (
            '"sampen"',
            '"sampel"',
            "line 9: sweep.measures has a fault: there is no measure 'sampel'",
        ),
        ("window = 10", "window = ", "line 6, column"),
        ("[sweep]", "[sweep]\nmax_features = 5", "has 12 features, and the limit is 5"),
    ],
)
def test_a_faulty_study_is_refused_before_any_work(project, old, new, message):
    project.write(STUDY.replace(old, new))
    assert message in project.sweep(status=2).stderr
    assert not project.out.exists()


def test_a_study_may_have_a_byte_order_mark_and_crlf(project):
    for encoding in ("utf-8-sig", "utf-16"):
        (project.folder / "study.toml").write_bytes(STUDY.replace("\n", "\r\n").encode(encoding))
        assert "features:   12" in project.sweep("--dry-run").stdout


def test_the_average_reference_takes_voltages_alone_in_a_study_as_in_measure(eegsweep, tmp_path):
    rows = np.random.default_rng(0).integers(-99, 99, (500, 3))
    header = "L (uV),R (uV),Pressure (mmHg)"
    np.savetxt(tmp_path / "a.csv", rows, "%d", ",", header=header, comments="")
    (tmp_path / "study.toml").write_text(
        'cohort = { files = "a.csv", rate = 100 }\n'
        'sweep = { channels = ["*-avg"], measures = ["sd"] }'
    )
    eegsweep("sweep", tmp_path / "study.toml", "-o", tmp_path)
    measure = ["measure", tmp_path / "a.csv", "--rate", 100, "-m", "sd", "--channel"]
    expected = pytest.approx(np.std(rows[:, 0] - rows[:, 1]) / 2)
    for command in (["export", tmp_path / "features.h5"], [*measure, "*-avg"]):
        found = {row["channel"]: float(row["value"]) for row in eegsweep.rows(*command)}
        assert found == {"L-avg": expected, "R-avg": expected}
