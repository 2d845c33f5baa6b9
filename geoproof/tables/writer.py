"""Writing CSV: UTF-8, commas, decimal points, and text that a spreadsheet will not run."""

import os
import re
import shutil
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from geoproof.errors import GeoproofError

_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_SIGNED_NUMBER = re.compile(r"""[-+](?:[\d.,][\d.,:°º'′’"″” ]*(?:[eE][-+]?\d+|%| ?[a-z]{1,4})?)?""")
_NEEDS_CARE = re.compile(r"""[",\r\n]|^(?:[-+=@\t#]|//)""")


def cell(text: str) -> str:
    """A user's text as a CSV cell. What a spreadsheet would take for a formula gets an apostrophe before it."""
    if not _NEEDS_CARE.search(text):
        return text
    if text.startswith(_FORMULA) and not _SIGNED_NUMBER.fullmatch(text):
        text = "'" + text
    if text.startswith(("#", "//")) or any(mark in text for mark in '",\r\n'):  # unquoted, # would begin a comment
        return '"' + text.replace('"', '""') + '"'
    return text


def write_rows(stream: IO[str], rows: Iterable[Sequence[str]]) -> None:
    stream.write("".join(",".join(map(cell, row)) + "\n" for row in rows))


def refuse_overwriting(path: str | os.PathLike[str] | IO[Any], inputs: Iterable[Any]) -> None:
    """`inputs` are paths or open files. A link to one of them, of either kind, is refused too."""

    def identity(file: Any) -> os.stat_result | None:
        with suppress(OSError, ValueError, AttributeError):
            return os.stat(file) if isinstance(file, str | os.PathLike) else os.fstat(file.fileno())
        return None

    target = identity(path)
    if target and stat.S_ISREG(target.st_mode):
        for status in filter(None, map(identity, inputs)):
            if os.path.samestat(target, status):
                name = os.fspath(path) if isinstance(path, str | os.PathLike) else "The output"
                raise GeoproofError(f"{name} is also an input, and is not written over: choose another file.")


@contextmanager
def output_file(path: str | os.PathLike[str], inputs: Iterable[Any] = ()) -> Iterator[IO[str]]:
    """A text file that takes its place only when it is whole, and never that of one of `inputs`."""
    refuse_overwriting(path, inputs)
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must not be replaced
            with open(path, "w", encoding="utf-8", newline="") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))  # a link stays a link
        if target.exists() and not os.access(target, os.W_OK):
            raise GeoproofError(f"Cannot write {path}: it is read-only.")
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
        try:
            with open(temporary, "x", encoding="utf-8", newline="") as stream:
                if target.exists():
                    shutil.copymode(target, temporary)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise GeoproofError(f"Cannot write {path}: {error.strerror}.") from None
