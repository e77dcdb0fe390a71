"""Tracks and events, from a recording's own file and from side files."""

import datetime

import h5py
import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_array_equal

from tests.cli.packed import Packed, noise, write_edf, write_text

NAN, INF = np.nan, np.inf


def assert_track(track, times, values, stale):
    assert_array_equal(track[0], times)
    assert_array_equal(track[1], values)
    assert track[2] == stale


def test_a_slow_array_becomes_a_track_and_is_no_signal(eegsweep, tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"EEG": noise(4000), "bis": [97.0, -1, *range(40, 58)]})
    settings = 'files = "a.mat"\nrate = 100\ngain = 2\n[cohort.tracks.bis]\nmissing = -1\n'
    assert "Set `every`" in Packed(eegsweep, tmp_path, settings, status=1).messages
    cohort = Packed(eegsweep, tmp_path, settings + "every = 2\nshift = -1")
    assert cohort["signal_channel"] == ["EEG"]
    assert_track(cohort.track("bis"), np.arange(20) * 2 - 1, [97, NAN, *range(40, 58)], 4)


def test_a_track_keeps_its_channels_rate_and_stays_out_of_the_average(eegsweep, tmp_path):
    left, right, index = noise().round(), noise(seed=1).round(), np.arange(1000)
    write_edf(tmp_path / "a.edf", [("Index", 100, index), ("L", 100, left), ("R", 100, right)])
    write_edf(tmp_path / "b.edf", [("L", 100, left)])
    settings = 'files = "*.edf"\nchannels = ["L-avg"]\n[cohort.tracks.depth]\nsource = "index"'
    cohort = Packed(eegsweep, tmp_path, settings + "\nstale = inf")
    assert_track(cohort.track("depth"), index / 100, index, INF)
    assert_array_equal(cohort.signal(0), (left - right) / 2)
    assert "no track 'depth' for b" in cohort.messages


def test_a_reference_tables_columns_are_tracks(eegsweep, tmp_path):
    write_text(tmp_path / "a.txt")
    rows = [f"{5 * k},{'' if k == 3 else k},{ {0: 5, 7: 2}.get(k, '') },fine" for k in range(12)]
    (tmp_path / "a-notes.csv").write_text("Time (s),bis,oaas,remark\n" + "\n".join(rows[::-1]))
    cohort = Packed(eegsweep, tmp_path, 'files = "."\nrate = 10\nreference = "{stem}-notes.csv"')
    assert (cohort["recording"], cohort["track_name"]) == (["a"], ["bis", "oaas"])
    assert_track(cohort.track("bis"), np.arange(12) * 5, [0, 1, 2, NAN, *range(4, 12)], 10)
    assert_track(cohort.track("oaas"), [0, 35], [5, 2], INF)


@pytest.mark.parametrize("times", [("2", "7"), ("0:00:02", "0:00:07"), ("21:59:57", "22:00:02")])
def test_times_may_be_seconds_or_clock_times(eegsweep, tmp_path, times):
    start = datetime.datetime(2020, 1, 1, 21, 59, 55)
    write_edf(tmp_path / "a.edf", [("EEG", 100, noise())], startdate=start)
    (tmp_path / "r.csv").write_text("time,stage\n{},W\n{},n2\n".format(*times))
    (tmp_path / "e.csv").write_text("start,end,note\n{},{},talks\n".format(*times))
    (tmp_path / "t.csv").write_text("file,reference,events\na.edf,r.csv,e.csv\n")
    settings = 'table = "t.csv"\n[cohort.tracks.stage.codes]\nW = 0\n'
    assert "r.csv, line 3" in Packed(eegsweep, tmp_path, settings, status=1).messages
    cohort = Packed(eegsweep, tmp_path, settings + "N2 = 2")
    assert_track(cohort.track("stage"), [2, 7], [0, 2], INF)
    assert cohort.events() == [(2, 5, "talks")]


@pytest.mark.parametrize(("header", "later"), [("Elapsed", 30), ("minutes", 0.5)])
def test_a_first_column_may_name_its_times_in_other_words(eegsweep, tmp_path, header, later):
    write_text(tmp_path / "a.txt")
    (tmp_path / "r.csv").write_text(f"{header},bis\n0,90\n{later},40\n")
    cohort = Packed(eegsweep, tmp_path, 'files = "a.txt"\nrate = 10\nreference = "r.csv"')
    assert_track(cohort.track("bis"), [0, 30], [90, 40], INF)


def test_annotations_in_another_edf_make_a_track(eegsweep, tmp_path):
    start = datetime.datetime(2020, 1, 1, 22)
    write_edf(tmp_path / "a.edf", [("EEG", 100, noise())], startdate=start)
    stages = [(0, 3, "Wake"), (1, 0, "cough"), (3, 3, "Sleep")]
    write_edf(tmp_path / "a-stages.edf", [], stages, startdate=start.replace(second=2))
    track = '[cohort.tracks.stage]\nfile = "{stem}-stages.edf"\ncodes = { wake = 0, sleep = 1 }'
    cohort = Packed(eegsweep, tmp_path, 'files = "*.edf"\n' + track)
    assert cohort["recording"] == ["a"]
    assert_track(cohort.track("stage"), [2, 5, 8], [0, 1, NAN], INF)


def test_dreams_packs_with_its_hypnograms_and_marks(eegsweep, tmp_path, data):
    folder = data / "sleep-dreams-spindles"
    (tmp_path / "t.csv").write_text("file,rate\nexcerpt1.txt,100\nexcerpt7.txt,200\n")
    settings = f"""table = "{tmp_path}/t.csv"
        channels = ["#1"]
        marks.first = "Visual_scoring1_{{stem}}.txt"
        marks.second = "Visual_scoring2_{{stem}}.txt"
        tracks.stage = {{ file = "Hypnogram_{{stem}}.txt", every = 5 }}"""
    cohort = Packed(eegsweep, tmp_path, settings, "--data", folder)
    stages = np.loadtxt(folder / "Hypnogram_excerpt7.txt", skiprows=1)
    assert_track(cohort.track("stage", 1), np.arange(360) * 5, stages, 10)
    assert [cohort["event_label"].count(label) for label in ["first", "second"]] == [52 + 18, 115]
    assert (282.24, 0.72, "first") in cohort.events()
    assert "for excerpt7" in cohort.messages


def test_the_bis_cohort_packs_and_its_raw_counts_are_noticed(eegsweep, tmp_path, data):
    settings = """files = "anaesthesia-bis-24/case2?.mat"
        rate = 125
        tracks.bis = { every = 5, missing = -1 }"""
    cohort = Packed(eegsweep, tmp_path, settings, "--data", data)
    assert cohort["signal_channel"] == ["EEG"] * 5
    assert "median in case24 (" in cohort.messages
    assert "clipping" in cohort.messages
    with h5py.File(data / "anaesthesia-bis-24/case21.mat") as source:
        assert_array_equal(cohort.signal(1), source["EEG"][0].astype("f4"))
        bis = source["bis"][0]
    assert_array_equal(cohort.track("bis", 1)[1], np.where(bis == -1, NAN, bis))
