"""Every recording of the real data sets, packed, against what NumPy, SciPy or h5py reads."""

import csv

import h5py
import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

from tests.cli.packed import Packed


@pytest.fixture
def pack(eegsweep, data, tmp_path):
    def packed(files, settings=""):
        return Packed(eegsweep, tmp_path, f'files = "{files}"\n{settings}', "--data", data)

    return packed


def assert_signals(cohort, files, read):
    """`read` gives a file's channels as rows."""
    expected = {file.stem: np.atleast_2d(read(file)).astype(np.float32) for file in files}
    names = cohort["recording"]
    assert sorted(names) == sorted(expected) != []
    rows = [row for name in names for row in expected[name]]
    assert_array_equal(cohort["signal_count"], [len(row) for row in rows])
    samples = cohort["samples"]
    for first, row in zip(cohort["signal_first"], rows, strict=True):
        assert_array_equal(samples[first : first + len(row)], row)


def tsv(file):
    return list(csv.DictReader(file.read_text().splitlines(), delimiter="\t"))


def test_the_bis_cases_and_their_index(data, pack):
    def variable(file, name="EEG"):
        with h5py.File(file) as case:
            return case[name][0]

    folder = data / "anaesthesia-bis-24"
    cohort = pack(f"{folder.name}/*.mat", "rate = 125\ntracks.bis = { every = 5, missing = -1 }")
    assert_signals(cohort, folder.glob("*.mat"), variable)
    for case in tsv(folder / "cases.tsv"):
        place = cohort["recording"].index(case["case"])
        bis = cohort.track("bis", place)[1]
        assert_array_equal(
            np.nan_to_num(bis, nan=-1), variable(folder / f"{case['case']}.mat", "bis")
        )
        assert cohort["signal_count"][place] == int(case["eeg_samples"])
        assert np.isnan(bis).sum() == int(case["bis_missing"])
    assert "case24" in cohort.messages


def test_the_64_channels_of_propofol(data, pack):
    cohort = pack("anaesthesia-propofol-64ch/*.mat")
    files = data.glob("anaesthesia-propofol-64ch/*.mat")
    assert_signals(cohort, files, lambda file: scipy.io.loadmat(file)["y"].T)
    assert_array_equal(cohort["signal_rate"], [250] * 3 * 64)


def test_the_inductions(data, pack):
    def eeg(file):
        found = scipy.io.loadmat(file)
        return found.get("timedomain", found.get("pt12EEG")).T

    cohort = pack("anaesthesia-propofol-induction/*.mat")
    assert_signals(cohort, data.glob("anaesthesia-propofol-induction/*.mat"), eeg)
    assert_array_equal(cohort["signal_rate"], [1024, 1024])


def test_all_of_bonn(data, pack):
    cohort = pack("bonn-epilepsy/*/*", "rate = 173.61")
    assert_signals(cohort, data.glob("bonn-epilepsy/*/*"), np.loadtxt)
    assert len(cohort["recording"]) == 500


def test_the_eeglab_tutorial_and_its_events(data, pack):
    def samples(file):
        return np.fromfile(file.with_suffix(".fdt"), "<f4").reshape(30504, 32).T

    file = data / "erp-eeglab-attention/eeglab_data.set"
    cohort = pack("erp-eeglab-attention/*.set")
    assert_signals(cohort, [file], samples)
    events = scipy.io.loadmat(file, simplify_cells=True)["EEG"]["event"]
    assert cohort["event_label"] == [event["type"] for event in events]
    assert_allclose(cohort["event_onset"], [(event["latency"] - 1) / 128 for event in events])


def test_the_muse_runs(data, pack):
    def electrodes(file):
        return np.loadtxt(file, delimiter=",", skiprows=1)[:, 1:6].T

    cohort = pack("erp-muse-visual-p300/*.csv")
    assert_signals(cohort, data.glob("erp-muse-visual-p300/*.csv"), electrodes)
    assert_allclose(cohort["signal_rate"], 256, rtol=2e-4)


@pytest.mark.parametrize(
    ("number", "rate"), list(enumerate([100, 200, 50, 200, 200, 200, 200, 200], 1))
)
def test_a_dreams_excerpt_with_its_stages_and_marks(eegsweep, data, tmp_path, number, rate):
    def numbers(file):
        return np.loadtxt(file, skiprows=1)

    folder = data / "sleep-dreams-spindles"
    eeg, stages = folder / f"excerpt{number}.txt", folder / f"Hypnogram_excerpt{number}.txt"
    marks = sorted(folder.glob(f"[AV]*_excerpt{number}.txt"))
    events = ", ".join(f'{file.stem} = "{file.name}"' for file in marks)
    settings = f"""
        files = "{eeg.name}"
        rate = {rate}
        marks = {{ {events} }}
        tracks.stage = {{ file = "{stages.name}", every = 5 }}
    """
    cohort = Packed(eegsweep, tmp_path, settings, "--data", folder)
    assert_signals(cohort, [eeg], numbers)
    assert cohort["signal_channel"] == ["C3-A1" if number in (1, 3) else "CZ-A1"]
    assert_array_equal(cohort.track("stage")[1], numbers(stages))
    for file in marks:
        found = [event[:2] for event in cohort.events() if event[2] == file.stem]
        assert_allclose(sorted(found), sorted(map(tuple, numbers(file))))


def test_the_yasa_excerpts(data, pack):
    cohort = pack("sleep-yasa-excerpts/data_*.txt", "rate = 100")
    assert_signals(cohort, data.glob("sleep-yasa-excerpts/data_*.txt"), np.loadtxt)


def test_the_signals_with_published_entropies(data, pack):
    def numbers(file):
        return np.loadtxt(file, skiprows=int(file.stem == "entropyhub_gaussian"))

    cohort = pack("reference-entropy/*.txt", "rate = 1")
    assert_signals(cohort, data.glob("reference-entropy/*.txt"), numbers)


def test_every_track_of_the_vital_files(data, pack):
    cohort = pack("formats/vital/*.vital")
    signals = list(zip(cohort["signal_recording"], cohort["signal_channel"], strict=True))
    for row in tsv(data / "formats/vital/tracks.tsv"):
        place = cohort["recording"].index(row["file"].removeprefix("vital/").removesuffix(".vital"))
        if row["kind"] == "wave":
            values = cohort.signal(signals.index((place, row["name"]))).astype(float)
            values /= 1000 if row["unit"] == "mV" else 1
        else:
            values = cohort.track(row["name"], place)[1]
        assert len(values) == int(row["samples"]), row
        assert_allclose(values[:3], np.array(row["first3"].split(), float), rtol=1e-6)
        assert_allclose(values.mean(), float(row["mean"]), rtol=1e-6)
