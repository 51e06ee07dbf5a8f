"""Reads the headers of downloads, as the manual says to."""

import csv
import json
import re
from pathlib import Path


def csv_header(path):
    lines = Path(path).read_text("utf-8-sig").splitlines()
    return dict(csv.reader(line.removeprefix("# ") for line in lines if line.startswith("# ")))


def brief_header(text):
    return json.loads(re.search(r'id="about">(.*?)</script>', text)[1])
