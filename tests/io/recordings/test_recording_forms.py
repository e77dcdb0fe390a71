"""Recordings as people really have them, in files that the tests write."""

import gzip
import math
import resource
import struct
import zipfile
import zlib

import numpy as np
import pytest


def edf(file, signals, records, count=None, variant="", duration="1"):
    """`signals` are (label, unit, physical minimum, physical maximum, samples in a record)."""

    def fields(size, *values):
        return b"".join(str(value).encode("latin-1").ljust(size) for value in values)

    n = len(signals)
    label, unit, low, high, samples = zip(*signals, strict=True)
    header = fields(8, 0) + fields(80, "X M 02-MAY-1951 Secret_Name", "")
    header += fields(8, "01.01.24", "22.30.00", 256 * (n + 1)) + fields(44, variant)
    header += fields(8, len(records) if count is None else count, duration) + fields(4, n)
    header += fields(16, *label) + fields(80, *[""] * n)
    header += fields(8, *unit, *low, *high, *[-100] * n, *[100] * n)
    header += fields(80, *[""] * n) + fields(8, *samples) + fields(32, *[""] * n)
    file.write_bytes(header + b"".join(records))
    return file


def int16(*values):
    return struct.pack(f"<{len(values)}h", *values)


def notes(text):
    return text.encode().ljust(40, b"\0")


CZ = ("Cz", "uV", -100, 100, 2)
NOTES = ("EDF Annotations", "", -1, 1, 20)


@pytest.mark.parametrize("count", [-1, 0, 99999999])
def test_an_edf_with_a_wrong_record_count_gives_its_whole_records(tmp_path, read, count):
    file = edf(tmp_path / "a.edf", [CZ], [int16(1, 2), int16(3, 4), int16(5)], count)
    assert read.values(file) == [1, 2, 3, 4]
    assert "2 whole records" in read.info(file)["repairs"][0]
    assert "Secret" not in str(read.info(file))


def test_the_gap_in_a_discontinuous_edf_stays(tmp_path, read):
    records = [int16(1, 2) + notes("+0\x14\x14"), int16(3, 4) + notes("+10\x14\x14")]
    file = edf(tmp_path / "a.edf", [CZ, NOTES], records, variant="EDF+D")
    assert read.samples(file) == ([0, 0.5, 10, 10.5], [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("unit", "low", "high", "gain"),
    [("µV", "-50,5", "50,5", 0.505), ("mV", -1, 1, 10), ("uV", 100, -100, -1)],
)
def test_edf_scales_are_read_as_meant(tmp_path, read, unit, low, high, gain):
    file = edf(tmp_path / "unnamed", [("Cz", unit, low, high, 2)], [int16(10, -20)])
    assert read.info(file)["channels"][0]["unit"] == "uV"
    assert read.values(file) == pytest.approx([10 * gain, -20 * gain])


def test_edf_channels_keep_their_own_rates_and_repeated_names(tmp_path, read, eegsweep):
    file = edf(tmp_path / "a.edf", [CZ, (*CZ[:4], 1)], [int16(1, 2, 3), int16(4, 5, 6)])
    assert read.samples(file, "#2") == ([0, 1], [3, 6])
    assert "ambiguous" in eegsweep("measure", file, "--channel", "Cz", "-m", "sd", status=1).stderr


def test_an_annotation_keeps_its_onset_without_the_zero_before_it(tmp_path, read):
    lists = ["+0\x14\x14+0.5\x152\x14blink\x14", "+1\x14\x14+7\x14"]
    file = edf(tmp_path / "a.edf", [CZ, NOTES], [int16(1, 2) + notes(text) for text in lists])
    events = [(e["onset"], e["duration"], e["label"]) for e in read.info(file)["events"]]
    assert events == [(0.5, 2, "blink"), (1, 0, "+7")]


def test_an_edf_of_annotations_has_events_and_no_signals(tmp_path, read):
    record = notes("+0\x14\x14\0+30\x1560\x14N2\x14")
    file = edf(tmp_path / "a.edf", [NOTES], [record], variant="EDF+C", duration=0)
    assert read.info(file)["events"] == [{"onset": 30, "duration": 60, "label": "N2"}]
    assert "no signals" in read.refusal(file)


def test_vectorized_brainvision_keeps_its_pause(tmp_path, read):
    (tmp_path / "a.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=old.eeg\n"
        "DataOrientation=VECTORIZED\nNumberOfChannels=2\nSamplingInterval=500000\n"
        "[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\nCh1=A,,1\nCh2=B\\1C,,0.5,mV\n"
    )
    (tmp_path / "a.vmrk").write_text(
        "[Marker Infos]\nMk1=New Segment,,1,1,0,20240101120000000000\n"
        "Mk2=New Segment,,3,1,0,20240101120100000000\nMk3=Stimulus,S 1,4,1,0\n"
    )
    (tmp_path / "a.EEG").write_bytes(int16(0, 0, 0, 0, 1, 2, 3, 4))
    assert read.samples(tmp_path / "a.EEG", "#2") == ([0, 0.5, 60, 60.5], [500, 1000, 1500, 2000])
    assert read.info(tmp_path / "a.vhdr")["events"][-1]["onset"] == 60.5


def test_a_bis_export_has_two_channels_and_the_trends_beside_it(tmp_path, read, eegsweep):
    (tmp_path / "a.r2a").write_bytes(int16(20, -40) * 384)
    rows = [f"05/30/2022 19:06:3{i}|{bis}|80.0|" for i, bis in enumerate([9, 95.1, -3276.8, 40])]
    (tmp_path / "a.spa").write_text("\r\n".join(["S_HDR3|Ch 1| |", "Time|DB13U01|SQI10|", *rows]))
    times, values = read.samples(tmp_path / "a.r2a", "EEG2")
    assert (times[1], values) == (1 / 128, [-2] * 384)
    (tmp_path / "s.toml").write_text(
        '[cohort]\nfiles = "."\nchannels = ["EEG1"]\n[epochs]\nwindow = 1\n'
        '[sweep]\nmeasures = ["mean"]\n'
    )
    for stage in ("pack", "sweep"):
        eegsweep(stage, tmp_path / "s.toml", "-o", tmp_path / "out")
    exported = eegsweep.rows("export", tmp_path / "out" / "features.h5", "--wide")
    assert [float(row["BIS"]) for row in exported] == pytest.approx(
        [95.1, math.nan, 40], nan_ok=True
    )


@pytest.mark.parametrize("kind", ["<f8", ">f4", "<i2", "u1", "<f2", ">f2"])
@pytest.mark.parametrize("order", "CF")
def test_an_npy_matrix_has_its_channels_along_the_longer_axis(tmp_path, read, kind, order):
    matrix = np.arange(10).reshape(2, 5)
    for stored in (matrix, matrix.T):
        np.save(tmp_path / "a.npy", np.array(stored, kind, order=order))
        assert read.values(tmp_path / "a.npy", "#2") == [5, 6, 7, 8, 9]


TABLE = "time,Fp1,Cz (µV)\n0,1.5,-2.25\n0.5,NaN,3\n1,4,5.125\n1.5,6,7\n10,8,9\n10.5,1,2\n"
TEXT_FORMS = {
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "UTF-16": TABLE.encode("utf-16"),
    "UTF-16 without a mark": TABLE.encode("utf-16-be"),
    "Windows-1252": TABLE.encode("cp1252"),
    "CRLF": TABLE.replace("\n", "\r\n"),
    "CR": TABLE.replace("\n", "\r"),
    "tabs": TABLE.replace(",", "\t"),
    "spaces": TABLE.replace(",", "   ").replace("Cz (", "Cz("),
    "decimal commas": TABLE.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": TABLE.replace(",", "\t").replace(".", ","),
    "titles": "Night 1, left side\nSubject,7\n\n" + TABLE,
    "comments": "# exported\n" + TABLE.replace("\n1,", "\n# paused\n1,"),
    "blank rows": TABLE.replace("\n", "\n\n,,\n"),
    "case and padding": TABLE.replace("time,Fp1", " TIME , Fp1 "),
    "empty for missing": TABLE.replace("NaN", ""),
    "n/a": TABLE.replace("NaN", "n/a"),
    "row of units": TABLE.replace(" (µV)\n", "\ns,uV,uV\n"),
    "row of dashes": TABLE.replace(")\n", ")\n-,-,-\n"),
    "h:mm:ss": TABLE.replace("\n", "\n0:00:").removesuffix("0:00:"),
    "clock": TABLE.replace("\n", "\n2024-01-01 10:00:").removesuffix("2024-01-01 10:00:"),
    "aligned, with blanks in a name": TABLE.replace(",", "   ").replace("time", "Elapsed time"),
    "single quotes": TABLE.replace(
        "time,Fp1,Cz (µV)", "'Elapsed time','Fp1','Cz'\n'hh:mm:ss.mmm','uV','uV'"
    ),
    "a footer": TABLE + "\nEnd of recording\n",
    "the header again": TABLE.replace("\n10,", "\ntime,Fp1,Cz (µV)\n10,"),
    "gzip": gzip.compress(TABLE.encode()),
}


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_text_reads_alike_however_it_was_saved(tmp_path, read, form):
    content = TEXT_FORMS[form]
    file = tmp_path / "a.csv"
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    assert read.samples(file, "Cz") == ([0, 0.5, 1, 1.5, 10, 10.5], [-2.25, 3, 5.125, 7, 9, 2])
    assert read.values(file, "Fp1") == pytest.approx([1.5, math.nan, 4, 6, 8, 1], nan_ok=True)


@pytest.mark.parametrize(
    "text", ["1\n2\n3", "1 2 3\n", "EEG\n1,0\n2,0\n3,0\n", "1,00\n2,00\n3,00\n"]
)
def test_three_samples_are_a_recording(tmp_path, read, text):
    (tmp_path / "a.txt").write_text(text)
    assert read.values(tmp_path / "a.txt") == [1, 2, 3]


def test_a_comma_that_may_be_a_delimiter_needs_the_setting(tmp_path, read):
    file = tmp_path / "a.txt"
    file.write_text("1,5\n2,25\n7,75\n")
    assert "--decimal" in read.refusal(file)
    assert read.values(file, "#1", "--decimal", "comma") == [1.5, 2.25, 7.75]
    assert read.values(file, "#2", "--decimal", "point") == [5, 25, 75]


def test_a_channel_without_values_keeps_its_place(tmp_path, read):
    (tmp_path / "a.csv").write_text("A,B,C\n1,,7\n5,,8\n2,,9\n")
    assert read.values(tmp_path / "a.csv", "#3") == [7, 8, 9]


def test_a_slip_among_the_samples_is_pointed_out(tmp_path, read):
    (tmp_path / "a.txt").write_text("1\n2\n3o\n4\n5\n6\n")
    assert "line 3" in read.refusal(tmp_path / "a.txt")


@pytest.mark.parametrize(("rate", "decimals"), [(256, 3), (173.61, 6), (128, 2), (250, 0)])
def test_rounded_times_give_the_rate_and_no_gaps(tmp_path, read, rate, decimals):
    rows = "".join(f"{i / rate:.{decimals}f},{i % 7}\n" for i in range(int(60 * rate)))
    (tmp_path / "a.csv").write_text("time,eeg\n" + rows)
    (channel,) = read.info(tmp_path / "a.csv")["channels"]
    assert (channel["rate"], channel["gaps"]) == (rate, [])


def zeros_deflated(start, window_bits):
    """`start` and then 2 GiB of zeros. After a full flush every block of zeros packs alike."""
    packer = zlib.compressobj(wbits=window_bits)
    head = packer.compress(start) + packer.flush(zlib.Z_FULL_FLUSH)
    return head + (packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH)) * 2048


def write_absurd(file):
    if file.suffix == ".edf":
        edf(file, [(*CZ[:4], 99999999)] * 50, [int16(1)], 99999999)
    elif file.suffix == ".npy":
        header = b"{'descr': '<f8', 'fortran_order': False, 'shape': (9999999999, 999999999)}"
        file.write_bytes(b"\x93NUMPY\1\0" + int16(len(header)) + header)
    elif file.suffix == ".hea":
        file.write_text("a 999999999 250 999999999999\n")
    elif file.suffix == ".vhdr":
        file.write_text("[Common Infos]\nNumberOfChannels=2000000000\nSamplingInterval=1\n")
    elif file.suffix == ".vital":
        file.write_bytes(zeros_deflated(b"VITA\3\0\0\0", 31))
    elif file.suffix == ".mat":
        packed = zeros_deflated(struct.pack("<II", 14, 1 << 31), 15)
        header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"
        file.write_bytes(header + struct.pack("<II", 15, len(packed)) + packed)
    else:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as workbook:
            workbook.writestr("xl/sharedStrings.xml", bytes(65 << 20))


@pytest.mark.parametrize(
    ("extension", "cause"),
    [
        ("edf", "no whole record"),
        ("npy", "promises"),
        ("hea", "limit"),
        ("vhdr", "limit"),
        ("vital", "limit of 256 MiB"),
        ("mat", "limit of 256 MiB"),
        ("xlsx", "limit of 64 MiB"),
    ],
)
def test_absurd_sizes_are_refused_within_a_gigabyte(tmp_path, read, extension, cause):
    write_absurd(tmp_path / f"a.{extension}")

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))

    assert cause in read.refusal(tmp_path / f"a.{extension}", preexec_fn=cap)


def test_a_unit_in_full_width_brackets_scales_and_one_of_pressure_is_kept(read, tmp_path):
    (tmp_path / "a.csv").write_text("Fp1\uff08mV\uff09,ABP (mmHg)\n0.5,80\n1.5,81\n")
    channels = read.info(tmp_path / "a.csv")["channels"]
    assert [channel["name"] for channel in channels] == ["Fp1\uff08mV\uff09", "ABP (mmHg)"]
    assert [channel["unit"] for channel in channels] == ["uV", "mmHg"]
    assert read.values(tmp_path / "a.csv") == [500, 1500]


def test_every_float16_is_read_as_numpy_reads_it(tmp_path, read):
    halves = np.arange(0, 1 << 16, 7, dtype=np.uint16).view(np.float16)
    np.save(tmp_path / "a.npy", halves)
    expected = np.where(np.isfinite(halves), halves, np.nan).astype(np.float32)
    np.testing.assert_array_equal(np.float32(read.values(tmp_path / "a.npy")), expected)


def test_an_npz_is_not_taken_for_a_damaged_workbook(tmp_path, read):
    np.savez(tmp_path / "a.npz", Fz=np.arange(5))
    assert "Unpack it" in read.refusal(tmp_path / "a.npz")


@pytest.mark.parametrize(("label", "step"), [(" Time", 4), ("Time", 0.004), ("time_s", 0.004)])
def test_a_row_of_times_gives_the_rate_of_the_channels_under_it(tmp_path, read, label, step):
    rows = {label: np.arange(40) * step, "Fz": np.arange(40) % 7, "Cz (mV)": np.arange(40) % 3}
    text = "".join(f"{name}\t" + "".join(f"{v:.7f}\t" for v in rows[name]) + "\n" for name in rows)
    (tmp_path / "a.txt").write_text(text)
    channels = read.info(tmp_path / "a.txt")["channels"]
    assert [(c["name"], c["rate"]) for c in channels] == [("Fz", 250), ("Cz (mV)", 250)]
    assert read.values(tmp_path / "a.txt", "#2") == list(1000 * rows["Cz (mV)"])


@pytest.mark.parametrize("top", ["Tempo (s)\tFz\tCz", "Interval=\t0.01 s\nRange=\t2 mV\t2 mV"])
def test_times_that_rise_evenly_need_no_known_name(tmp_path, read, top):
    rows = "".join(f"\n{i / 100}\t{i % 7}\t{i % 3}" for i in range(20))
    (tmp_path / "a.txt").write_text(top + rows)
    assert [c["rate"] for c in read.info(tmp_path / "a.txt")["channels"]] == [100, 100]
    assert read.values(tmp_path / "a.txt") == [i % 7 for i in range(20)]


def test_a_row_left_out_of_a_table_to_score_is_told(tmp_path, eegsweep):
    (tmp_path / "t.csv").write_text("x,depth\n1,1\n2,2\n3,3\nTotal,6\n")
    scored = eegsweep("score", tmp_path / "t.csv", "--target", "depth", "--subject", "none")
    assert "t.csv: Left out the total on line 5" in scored.stderr
