"""Reading users' files and writing results without ever damaging one."""

import codecs
import hashlib
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral
from pathlib import Path

from hydro.core.errors import InputError
from hydro.core.signals import cleanup_before_termination

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

_checksums: ContextVar[dict[Path, str] | None] = ContextVar("checksums", default=None)


@contextmanager
def files_read() -> Iterator[dict[Path, str]]:
    """Note each input file that the block opens, with the SHA-256 that it has at that time."""
    checksums: dict[Path, str] = {}
    token = _checksums.set(checksums)
    try:
        yield checksums
    finally:
        _checksums.reset(token)


def check_readable(path: PathLike, max_megabytes: float) -> Path:
    """Refuse a file that is missing, empty or larger than the limit, before it is read."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder; give the path of a file.")
    if not path.is_file():
        raise InputError(f"{path}: no such file; check the name and the folder.")
    if not os.access(path, os.R_OK):
        raise InputError(f"{path} cannot be read; check its permissions.")
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path} is empty; save or copy it again.")
    if size > max_megabytes * 1e6:
        raise InputError(
            f"{path} has {size / 1e6:.1f} MB, over the limit of {max_megabytes:g} MB for this kind of "
            "file; check that it is the right one."
        )
    if (checksums := _checksums.get()) is not None and path.resolve() not in checksums:
        with path.open("rb") as file:
            checksums[path.resolve()] = hashlib.file_digest(file, "sha256").hexdigest()
    return path


def read_text(path: PathLike, max_megabytes: float, *, code_pages: bool = False) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file, with every line ending as a line feed.

    `code_pages` also takes the Western and Cyrillic ones, in which Excel saves "CSV".
    """
    data = check_readable(path, max_megabytes).read_bytes()
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if not code_pages:
            line = data[: error.start].count(b"\n") + 1
            raise InputError(
                f"{path}, line {line}: the encoding is not UTF-8 or UTF-16 (a code page such as "
                "Windows-1251, or not text at all); save the file as UTF-8."
            ) from None
        is_cyrillic = re.search(rb"[\xc0-\xff]{3}", data)  # Western words seldom have three accents in a row
        text = data.decode("cp1251" if is_cyrillic else "cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is a binary file, not text; check that it is the right one.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode_leniently(data: bytes) -> str:
    """As `read_text`, for files of numbers whose titles, in whatever code page, do not matter."""
    return data.decode(_encoding(data), errors="replace").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero half of every ASCII character.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 3 and even.count(0) == 0:
        return "utf-16-le"
    if even.count(0) > len(even) / 3 and odd.count(0) == 0:
        return "utf-16-be"
    return "utf-8"


def check_format_version(version: object, path: PathLike, newest: int) -> None:
    """Refuse a file of a later release, whose names may mean something else."""
    if not isinstance(version, Integral) or int(version) < 1:
        raise InputError(f"{path} has no valid format_version; check that this package wrote it.")
    if int(version) > newest:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to {newest}; "
            "upgrade hydro to the release that wrote the file, or to a later one."
        )


def same_file(first: PathLike, second: PathLike) -> bool:
    return Path(first).exists() and Path(second).exists() and Path(first).samefile(second)


def check_writable(path: PathLike) -> Path:
    """Refuse an output file that cannot be written. Call it before long work; it leaves nothing."""
    path = Path(path)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a folder or a device; give the name of a file to write.")
        folder = next(parent for parent in _direct(path).parents if parent.exists())
        probe = _scratch_name(folder / path.name)
        with _removed_afterwards(probe):
            probe.touch()
    except OSError as error:
        raise _unwritable(path, error) from None
    return path


@contextmanager
def atomic_write(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` only if the block succeeds."""
    path = check_writable(path)
    target = _direct(path)
    scratch = _scratch_name(target)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with _removed_afterwards(scratch):
            yield scratch
            scratch.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None


def write_text(path: PathLike, text: str) -> None:
    with atomic_write(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


@contextmanager
def _removed_afterwards(scratch: Path) -> Iterator[None]:
    with cleanup_before_termination():
        try:
            yield
        finally:
            scratch.unlink(missing_ok=True)


def _direct(path: Path) -> Path:
    """The path without detours through "..", whose folders need not exist."""
    return path.parent.resolve() / path.name


def _scratch_name(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path} cannot be written ({error.strerror or error}); choose another place.")
