"""What an audit was made with, so that it can be repeated. It holds no time, so two runs give the same report."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from geoproof.verify.provenance import provenance


def file_hashes(paths: Iterable[Any]) -> dict[str, str]:
    """The SHA-256 of those that are files."""
    found = {}
    for path in paths:
        if isinstance(path, str | os.PathLike) and os.path.isfile(path):
            with suppress(OSError), open(path, "rb") as file:
                found[os.fspath(path)] = hashlib.file_digest(file, "sha256").hexdigest()
    return found


def record(versions: Mapping[str, str], **settings: Any) -> dict[str, Any]:
    return provenance() | {"versions": provenance()["versions"] | dict(versions), **settings}
