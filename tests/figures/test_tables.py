import pandas as pd

from reporting.tables import Table
from reporting.words import Words

FRAME = pd.DataFrame(
    {"year": [2030, 2040], "share": [0.125, None], "gain": [1234.56, -2.0], "signs": [True, False]},
    pd.Index(["<b>", "other"], name="deal"),
)
OPTIONS = {"units": {"share": "fraction", "gain": "US$ billion"}, "signed": ["gain"]}


def test_cells_are_written_for_people():
    header, rows = Table("Deals", FRAME, labels={"gain": "Ganho"}, **OPTIONS).cells(Words("pt"))
    assert header == ["deal", "year", "share (%)", "Ganho (US$ bilhões)", "signs"]
    assert rows == [
        ["<b>", "2030", "12,5", "+1.234,6", "sim"],
        ["other", "2040", "–", "−2,0", "não"],
    ]


def test_a_transposed_table_has_a_line_for_each_column():
    header, rows = Table("Deals", FRAME, transposed=True, **OPTIONS).cells(Words())
    assert (header, rows[2]) == (
        ["deal", "<b>", "other"],
        ["gain (US$ billion)", "+1,234.6", "−2.0"],
    )


def test_text_stays_text_in_html():
    text = Table("<i>", FRAME, notes=["<u>"]).html(Words())
    assert text.count("&lt;") == 4 and "<b>" not in text
