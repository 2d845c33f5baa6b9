"""Writing files so that a reader never sees half of one."""

import os
from pathlib import Path

from geoproof.errors import GeoproofError


def write_atomically(path: Path, content: str | bytes) -> None:
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            temporary.write_bytes(content.encode() if isinstance(content, str) else content)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise GeoproofError(f"Cannot write {path}: {error.strerror}.") from None
