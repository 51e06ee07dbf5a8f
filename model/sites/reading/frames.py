"""Parquet and Stata tables. Both state their size, which is checked before they are read."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from model.errors import InputError
from model.optional import import_extra
from model.sites.reading.files import File
from model.sites.reading.findings import Unreadable, said
from model.sites.reading.limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_MEGABYTES
from model.sites.reading.text import Rows

if TYPE_CHECKING:
    import pandas as pd

PARQUET = b"PAR1"
_ROWS_AT_ONCE = 2_000


def frame_rows(file: File, content: bytes, max_rows: int) -> Callable[[], Rows] | None:
    """A function that goes through the header and the rows; None if the file is neither kind."""
    if content.startswith(PARQUET):
        return partial(_parquet_rows, file.name, content, max_rows)
    if content.startswith(b"<stata_dta>") or (file.suffix == ".dta" and b"\0" in content[:100]):
        return partial(_stata_rows, file.name, content)
    return None


def checked_parquet(name: str, content: bytes, max_rows: int) -> Any:
    """A pyarrow Table. Text stays in dictionaries until its full size is known."""
    try:
        parquet = import_extra("pyarrow.parquet", "parquet", said("parquet"))
    except InputError as error:
        raise Unreadable(name, "because", cause=error.message) from error
    with _refusing_damage(name, "Parquet"):
        about = parquet.read_metadata(io.BytesIO(content))
        groups = [about.row_group(index) for index in range(about.num_row_groups)]
        chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
        if sum(group.num_rows for group in groups) > max_rows:
            raise Unreadable(name, "too_long", limit=max_rows)
        if about.num_columns > MAX_COLUMNS:
            raise Unreadable(name, "too_wide", limit=MAX_COLUMNS)
        if sum(chunk.num_values for chunk in chunks) > MAX_CELLS:
            raise Unreadable(name, "too_many_cells", limit=MAX_CELLS)
        size = sum(chunk.total_uncompressed_size for chunk in chunks)
        if size <= MAX_BYTES:
            flat = [each.name for each in about.schema if each.path == each.name]
            table = parquet.ParquetFile(io.BytesIO(content), read_dictionary=flat).read(flat)
            size = sum(_full_size(chunk) for column in table.columns for chunk in column.chunks)
    if size > MAX_BYTES:
        raise Unreadable(name, "too_large_unzipped", limit=MAX_MEGABYTES)
    return table


def cells_of(column: "pd.Series") -> list[Any]:
    """As Python's own values. Single precision keeps the digits that were typed."""
    if column.dtype == "float32":
        return [float(str(value)) for value in column.to_numpy()]
    return column.astype(object).where(column.notna(), None).tolist()


def _full_size(array: Any) -> int:
    if not hasattr(array, "dictionary"):
        return array.nbytes
    sizes = [len(value or "") for value in array.dictionary.to_pylist()]
    return sum(sizes[index] for index in array.indices.drop_null().to_pylist())


def _parquet_rows(name: str, content: bytes, max_rows: int) -> Rows:
    table = checked_parquet(name, content, max_rows)
    with _refusing_damage(name, "Parquet"):
        frames = (
            batch.to_pandas(ignore_metadata=True) for batch in table.to_batches(_ROWS_AT_ONCE)
        )
        yield from _numbered(table.column_names, frames)


def _stata_rows(name: str, content: bytes) -> Rows:
    import pandas as pd

    with _refusing_damage(name, "Stata"):
        reader = pd.read_stata(
            io.BytesIO(content), convert_categoricals=False, chunksize=_ROWS_AT_ONCE
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of the encoding of labels
            labels = reader.variable_labels()
        with reader:
            yield from _numbered(list(map(_with_unit, labels.items())), reader)


def _with_unit(variable: tuple[str, str]) -> str:
    """A Stata name cannot hold a unit, so its label does: "Farmland (km2)"."""
    name, label = variable
    return f"{name} {label[label.rindex('(') :]}" if "(" in label and label[-1] == ")" else name


def _numbered(header: list[str], frames: Iterator["pd.DataFrame"]) -> Rows:
    """Rows count from 1, and the header is none of them."""
    yield 0, header
    columns = ([cells_of(column) for _, column in frame.items()] for frame in frames)
    yield from enumerate((list(row) for each in columns for row in zip(*each, strict=True)), 1)


@contextmanager
def _refusing_damage(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except Exception as error:  # the libraries let through whatever their parsers raise
        raise Unreadable(name, "damaged", format=kind) from error
