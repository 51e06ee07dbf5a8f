"""The four text files that the authors' scripts save and read, in a zip archive."""

import io
import json
import zipfile

import numpy as np

from model.constants import BILLION
from model.planner.run import Run
from reporting.files.header import Header

UNITS = {"Z": "1e9 ha", "X": "Gt CO2e", "U": "1e9 ha", "V": "1e9 ha"}


def authors_bytes(run: Run, header: Header) -> bytes:
    """The text files hold numbers only, as theirs do; about.json names their rows and columns."""
    about = header.to_dict() | {
        "units": UNITS,
        "years": run.years.tolist(),
        "site_ids": run.sites.ids.tolist(),
    }
    readme = [header.words("about.authors", start=run.scenario.start_year), *header.footer()]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in UNITS:
            text = io.StringIO()
            np.savetxt(text, run.dataset[name].to_numpy() / BILLION, fmt="%.17g", delimiter=",")
            archive.writestr(f"{name}.txt", text.getvalue())
        archive.writestr("about.json", json.dumps(about, ensure_ascii=False))
        archive.writestr("README.txt", "\n\n".join(readme) + "\n")
    return content.getvalue()
