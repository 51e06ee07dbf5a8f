"""Files on disk, in an archive or from an upload, all as a name and bounded bytes.

Nothing is ever extracted under a name that a user chose.
"""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path, PurePosixPath

from model.sites.reading.findings import Unreadable, printable
from model.sites.reading.limits import MAX_BYTES, MAX_FILES, MAX_MEGABYTES

AnyPath = str | PathLike[str]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".dta")

_FOLDER_DEPTH = 3  # the authors keep their files in data/calibration
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


@dataclass(frozen=True, eq=False)
class File:
    path: PurePosixPath
    read: Callable[[], bytes]

    @property
    def name(self) -> str:
        return printable(self.path.name)

    @property
    def stem(self) -> str:
        return self.path.stem.casefold()

    @property
    def suffix(self) -> str:
        return self.path.suffix.casefold()


def on_disk(path: AnyPath) -> File:
    def read() -> bytes:
        try:
            with Path(path).open("rb") as stream:
                size = os.fstat(stream.fileno()).st_size  # 0 for a pipe
                content = b"" if size > MAX_BYTES else stream.read(size or MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            kind = "absent" if isinstance(error, FileNotFoundError) else "unopened"
            reason = str(getattr(error, "strerror", None) or error)
            raise Unreadable(printable(path, 300), kind, reason=reason) from error
        _refuse_large(file.name, max(size, len(content)))
        return content

    file = File(PurePosixPath(Path(path).as_posix()), read)
    return file


def in_memory(name: str, content: bytes) -> File:
    def read() -> bytes:
        _refuse_large(file.name, len(content))
        return content

    file = File(PurePosixPath(name.replace("\\", "/")), read)
    return file


def in_folder(folder: Path, depth: int = _FOLDER_DEPTH) -> list[File]:
    """The files in `folder` and a few levels under it, but for hidden ones."""
    files: list[File] = []
    for parent, folders, names in os.walk(folder):
        deeper = len(Path(parent).relative_to(folder).parts) < depth
        folders[:] = sorted(name for name in folders if deeper and not _is_hidden(name))
        paths = (Path(parent, name) for name in sorted(names) if not _is_hidden(name))
        files += [on_disk(path) for path in paths if path.is_file()]
        if len(files) > MAX_FILES:
            raise _too_many(printable(folder, 300))
    return files


def with_same_stem(path: Path) -> list[File]:
    """The other files that are named like `path` up to the last dot."""
    try:
        named = [each for each in path.parent.iterdir() if each.stem.lower() == path.stem.lower()]
    except OSError:
        return []
    return [on_disk(each) for each in sorted(named) if each.name != path.name and each.is_file()]


def unzipped(files: Iterable[File]) -> list[File]:
    """`files`, with each .zip replaced by what it holds; a zipped shapefile may be inside one."""
    files = list(files)
    size = 0
    for _ in range(2):
        for archive in [file for file in files if file.suffix == ".zip"]:
            files.remove(archive)
            for member, member_size in members(archive, archive.read()):
                size += member_size
                if not any(map(_is_hidden, member.path.parts[len(archive.path.parts) :])):
                    files.append(member)
            if size > MAX_BYTES:
                raise Unreadable(archive.name, "too_large_unzipped", limit=MAX_MEGABYTES)
            if len(files) > MAX_FILES:
                raise _too_many(archive.name)
    return files


def members(archive: File, content: bytes) -> Iterator[tuple[File, int]]:
    """Each file in a zip archive with its size, once the total is known to be within the limit."""
    if content.count(b"PK\x01\x02") > MAX_FILES:  # counted first: listing them takes memory
        raise _too_many(archive.name)
    try:
        opened = zipfile.ZipFile(io.BytesIO(content))
    except _ZIP_ERRORS as error:
        raise Unreadable(archive.name, "zip_damaged") from error
    if sum(entry.file_size for entry in opened.infolist()) > MAX_BYTES:
        raise Unreadable(archive.name, "too_large_unzipped", limit=MAX_MEGABYTES)
    for entry in opened.infolist():
        if (name := entry.filename.replace("\\", "/").lstrip("/")) and not name.endswith("/"):
            read = partial(_member, archive.name, opened, entry)
            yield File(archive.path / name, read), entry.file_size


def _member(name: str, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & 1:
        raise Unreadable(name, "password")
    # Of the methods, only these two can be stopped at the size that the archive declares.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable(name, "zip_unusual")
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except _ZIP_ERRORS as error:
        raise Unreadable(name, "zip_damaged_at", part=printable(entry.filename)) from error


def _refuse_large(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(name, "too_large", limit=MAX_MEGABYTES)


def _too_many(name: str) -> Unreadable:
    return Unreadable(name, "too_many_files", limit=MAX_FILES)


def _is_hidden(name: str) -> bool:
    return name != ".." and name.startswith((".", "~$", "__"))  # also Excel's locks and __MACOSX
