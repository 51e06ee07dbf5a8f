"""What is past a limit is refused by a process that has little memory and little time."""

import io
import os
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from model.sites.reading.limits import MAX_BYTES, MAX_SITES
from tests.sites.samples import HEADER, REQUIRED, bundled_frame, zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

# The caps are on top of what the imports took. Processor time does not depend on the load.
CAPPED = """
import os, resource, sys, time
for suffix, library in (("xlsx", "openpyxl"), ("dta", "pandas"), ("parquet", "pyarrow.dataset")):
    if sys.argv[1].endswith(suffix):
        __import__(library)
from model.sites.own import check_data
megabytes, seconds = map(int, sys.argv[2:])
with open("/proc/self/statm") as status:
    taken = int(status.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
resource.setrlimit(resource.RLIMIT_AS, (taken + megabytes * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 1 + seconds,) * 2)
report = check_data(sys.argv[1])
print(f"{len(report.sites)} sites" if report.ok else report.problems[0])
"""
NEARLY_ALL = MAX_BYTES - 2**20
SHEET = "xl/worksheets/sheet1.xml"


def capped(path, megabytes=500, seconds=10):
    result = subprocess.run(
        [sys.executable, "-c", CAPPED, path, str(megabytes), str(seconds)],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    path.unlink()
    assert result.returncode == 0, result.stderr
    return result.stdout


def table(count):
    return HEADER + "".join(f"\n{site},1.5,2,500,1" for site in range(count))


def workbook_with(sheet_data):
    content = io.BytesIO()
    bundled_frame().head(0)[REQUIRED].to_excel(content, index=False)
    with zipfile.ZipFile(content) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", sheet_data + b"</sheetData>")
    return zipped(parts)


def open_workbook(rows):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    content = f'<table:table table:name="a">{rows}</table:table>'
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def repeated(rows, columns):
    return open_workbook(
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" office:value="1"/></table:table-row>'
    )


def packed(kind, count, text=""):
    content, frame = io.BytesIO(), bundled_frame()[REQUIRED].sample(count, replace=True)
    if kind == "dta":
        frame.to_stata(content)
    else:
        frame.assign(note=pd.Categorical.from_codes([0] * count, [text])).to_parquet(content)
    return content.getvalue()


def understated():
    """An archive whose directory says that 300 MB unzip to 100 bytes."""
    content = bytearray(zipped({"sites.csv": bytes(3 * MAX_BYTES)}))
    size = content.rindex(b"PK\x01\x02") + 24
    content[size : size + 4] = (100).to_bytes(4, "little")
    return bytes(content)


def features(count, geometry=b"null"):
    return b'{"features":[' + b",".join([b'{"geometry":' + geometry + b"}"] * count) + b"]}"


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "make", "words"),
    [
        slow("one_more.csv", lambda: table(MAX_SITES + 1), "limit of 50,000"),
        slow("bomb.zip", lambda: zipped({"a.csv": bytes(MAX_BYTES + 1)}), "unzipped it is larger"),
        slow("bomb.xlsx", lambda: workbook_with(b" " * MAX_BYTES), "unzipped it is larger"),
        slow("long.csv", lambda: table(1_000_000), "limit of 50,000"),
        slow("wide.csv", lambda: HEADER + ",x" * 5_000_000, "more columns"),
        slow("commas.csv", lambda: HEADER + "\n1" + "," * NEARLY_ALL, "more cells"),
        slow("blank.csv", lambda: HEADER + "\n" * NEARLY_ALL, "more lines"),
        slow("one_cell.csv", lambda: f'{HEADER}\n"' + "x" * NEARLY_ALL, "too long"),
        slow("remarks.csv", lambda: HEADER + "\n# remark" * 1_000_000, "limit of 50,000"),
        slow("understated.zip", understated, "damaged"),
        slow(
            "nested.zip",
            lambda: zipped({f"{n}.zip": zipped({"a.csv": bytes(NEARLY_ALL)}) for n in range(2)}),
            "unzipped it is larger",
        ),
        slow("many.zip", lambda: zipped(dict.fromkeys(map(str, range(9000)), "")), "more files"),
        slow("wide.xlsx", lambda: workbook_with(b"<row>" + b"<c/>" * 20_000_000), "too complex"),
        slow("blank.xlsx", lambda: workbook_with(b"<row/>" * 15_000_000), "too complex"),
        slow("far.xlsx", lambda: workbook_with(b'<row r="2000000000"/>'), "no rows"),
        slow(
            "long.xlsx",
            lambda: workbook_with((b"<row>" + b"<c><v>1</v></c>" * 5 + b"</row>") * 400_000),
            "limit of 50,000",
        ),
        slow("repeated.ods", lambda: repeated(1_000_000, 16_000), "too complex"),
        slow("long.parquet", lambda: packed("parquet", 1_000_000), "limit of 50,000"),
        slow("text.parquet", lambda: packed("parquet", 20_000, "x" * 10**5), "unzipped it is"),
        slow("long.dta", lambda: packed("dta", 1_000_000), "limit of 50,000"),
        slow("tags.kml", lambda: b"<kml>" + b"<a/>" * 20_000_000, "more cells"),
        slow("long.geojson", lambda: features(1_000_000), "limit of 50,000"),
        slow("lists.geojson", lambda: features(1, b"[" + b"[]," * 30_000_000), "more corners"),
        slow("deep.geojson", lambda: b"[" * 1_000_000, "not valid JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_past_a_limit_is_refused_quickly(name, make, words, saved):
    assert words in capped(saved(make(), name))


def test_a_huge_file_is_not_read_at_all(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(50 * MAX_BYTES)  # sparse: it takes no room
    assert "limit of 100 MB" in capped(path, megabytes=20, seconds=1)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_largest_table_is_read(suffix, tmp_path):
    frame = bundled_frame(1043).sample(MAX_SITES, replace=True, random_state=0)
    frame["id"] = range(MAX_SITES)
    path = tmp_path / f"sites.{suffix}"
    if suffix == "csv":
        frame.assign(padding="x" * 1900).to_csv(path, index=False)
        assert path.stat().st_size > 100e6
    else:
        frame.to_excel(path, index=False)
    assert capped(path, megabytes=700, seconds=120) == "50000 sites\n"
