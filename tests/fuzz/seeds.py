"""Writes a few small, sound inputs for each fuzz target: seeds.py FOLDER."""

import gzip
import io
import struct
import sys
import zipfile
from pathlib import Path

CUT = b"<next file>"
SAMPLES = bytes(range(96))


def edf(version, width):
    def fields(size, *values):
        return b"".join(str(value).ljust(size).encode() for value in values)

    header = version + fields(80, "X", "X") + fields(8, "01.01.24", "22.30.00", 768)
    header += fields(44, "EDF+D") + fields(8, 2, 1) + fields(4, 2)
    header += fields(16, "Status", "EDF Annotations") + fields(80, "", "")
    header += fields(8, "uV", "", -100, -1, 100, 1, -2048, -32768, 2047, 32767)
    header += fields(80, "", "") + fields(8, 4, 16) + fields(32, "", "")
    for onset in (b"+0", b"+10"):
        notes = onset + b"\x14\x14\0+1\x152\x14eyes\x14\0"
        header += SAMPLES[: 4 * width] + notes.ljust(16 * width, b"\0")
    return header


def brainvision(form, orientation, data):
    header = (
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=a.eeg\n"
        f"MarkerFile=a.vmrk\nDataFormat={form}\nDataOrientation={orientation}\nDataPoints=2\n"
        "NumberOfChannels=2\nSamplingInterval=4000\n[Binary Infos]\nBinaryFormat=INT_16\n"
        "DataOffset=0\n[ASCII Infos]\nSkipLines=0\nSkipColumns=0\n"
        "[Channel Infos]\nCh1=F\\1z,,0.5,mV\nCh2=Cz,,\n"
    )
    markers = (
        b"[Marker Infos]\nMk1=New Segment,,1,1,0,20240101120000000000\nMk2=Stimulus,S1,2,4,0\n"
        b"Mk3=New Segment,,2,1,0,20240101120100000000\n"
    )
    return CUT.join([header.encode(), markers, data])


def wfdb(form):
    header = f"a 2 125 8 10:00:00\na.dat {form}x2 200(3)/mV 12 0 0 0 0 I\na.dat {form}:1+0 1e+02\n"
    notes = struct.pack("<5H", 1 << 10 | 5, 59 << 10, 0, 9, 63 << 10 | 2) + b"ab\0\0"
    return CUT.join([header.encode(), SAMPLES, notes])


def vital():
    def text(value):
        return struct.pack("<I", len(value)) + value

    def packet(kind, body):
        return struct.pack("<BI", kind, len(body)) + body

    stream = b"VITA" + struct.pack("<IHhII", 3, 10, -60, 0, 0)
    stream += packet(9, struct.pack("<I", 1) + text(b"BIS") + text(b"BIS"))
    tracks = [(1, 5, b"EEG", text(b"abcd") + b"efgh"), (2, 1, b"BIS", b"abcd")]
    for number, (kind, form, name, values) in enumerate([*tracks, (5, 0, b"EVENT", text(b"") * 2)]):
        scale = struct.pack("<ffIfddBI", 0, 1, 0, 4, 0.05, 0, 0, 1)
        stream += packet(0, struct.pack("<HBB", number, kind, form) + text(name) * 2 + scale)
        for time in (1e9, 1e9 + 1, 1e9 + 9):
            stream += packet(1, struct.pack("<HdH", 10, time, number) + values)
    return stream


def npy(kind, order):
    header = f"{{'descr': '{kind}', 'fortran_order': {order}, 'shape': (2, 6), }}\n".encode()
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + SAMPLES


def xlsx():
    parts = {
        "workbook.xml": '<w><sheets><sheet r:id="a"/></sheets></w>',
        "_rels/workbook.xml.rels": '<r><l Id="a" Target="s.xml"/></r>',
        "sharedStrings.xml": "<s><si><t>time</t></si><si><r><t>bis</t></r></si></s>",
        "styles.xml": '<s><numFmts><f numFmtId="164" formatCode="[h]:mm"/></numFmts>'
        '<cellXfs><xf/><xf numFmtId="164"/></cellXfs></s>',
        "s.xml": '<w><sheetData><row><c t="s"><v>0</v></c><c r="C1" t="s"><v>1</v></c></row>'
        '<row r="3"><c s="1"><v>45000.5</v></c><c t="b"><v>1</v></c><c><v>4</v></c></row>'
        "</sheetData></w>",
    }
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as workbook:
        for name, xml in parts.items():
            workbook.writestr(zipfile.ZipInfo(f"xl/{name}"), xml)
    return archive.getvalue()


TEXTS = [
    b"[C3-A1]\r\n1.5\r\nNaN\r\n-2e-3\r\n",
    b'sep=;\nTitle\ntime;"a;b"\ns;mV\n0;1.234,5\n0,5;n/a\n1;2\nTotal;3\n',
    "time (ms)\tFp1\tMarker\n0\t1\t0\n4\t2\tgo\n8\t3\t0\n40\t4\t2\n".encode("utf-16"),
    b"# fs = 250\n# a b\n1 2\n3 4\n",
    b"time,x\n01/02/2024 11:59:59.5 PM,1\n2024-02-02T00:00:00+01:00,2\n02-Feb-2024 00:00:01,3\n",
    b"t  EEG a  label\n0  1  2\nt  EEG a  label\n1  2  3\n2  3\nThe end",
    b"'t' 'label'\n0 eyes open\n1 'a b'\n2  stage 2\n",
    b"Time" + b"".join(b"\t%d" % i for i in range(34)) + b"\nFz (mV)" + b"\t1" * 34,
    b"0 1 eyes open\n2 3 a\n",
    b"t x\n2024-02-02 11:00 PM 1\n2024-02-02 11:01 PM 2\n",
    b"time,x\n8:10,1\n8:20:30,2\n",
    b"%OpenBCI Raw\n%Number of channels = 1\n%Sample Rate = 250 Hz\n0,1,1:00:00\n1,2,1:00:01\n"
    b"5,3,1:00:02\n0,3,1:00:02\n",
]
TRENDS = b"S_HDR3|VISTA|\r\nTime|DB13U01|SQI10|\r\n" + b"05/30/2022 19:06:37|95.1|-3276.8|\r\n" * 2
SEEDS = {
    "edf": [edf(b"0       ", 2), edf(b"\xffBIOSEMI", 3)],
    "brainvision": [
        brainvision(form, orientation, data)
        for form, data in [("BINARY", SAMPLES), ("ASCII", b"1 2\n3 4\n")]
        for orientation in ("MULTIPLEXED", "VECTORIZED")
    ],
    "wfdb": [wfdb(form) for form in (16, 80, 212, 24)],
    "vital": [vital(), gzip.compress(vital(), mtime=0)],
    "bis": [SAMPLES + CUT + TRENDS],
    "npy": [npy("<f8", False), npy(">i2", True), npy("<f2", False)],
    "text": TEXTS,
    "table": TEXTS,
    "xlsx": [xlsx()],
}

if __name__ == "__main__":
    for target, seeds in SEEDS.items():
        folder = Path(sys.argv[1], target)
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds):
            (folder / f"seed-{number}").write_bytes(seed)
