"""A folder that a report is written to, again and again, among files that may be someone else's."""

import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from geoproof.errors import GeoproofError
from geoproof.files import write_atomically

MANIFEST = ".geoproof-files.json"


class Folder:
    """It lists the files that it wrote in a manifest, and replaces or removes no others."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def claim(self, names: Iterable[str]) -> None:
        """Refuse, before any work is done, if one of these files could not or must not be written."""
        ours = self._written()
        for name in names:
            file = self.path / name
            if os.path.lexists(file) and (name not in ours or file.is_dir()):
                raise GeoproofError(f"{file} was not written by geoproof. Move it, or choose another --out.")
            if blocking := next((x for x in file.parents if os.path.lexists(x) and not x.is_dir()), None):
                raise GeoproofError(f"{blocking} is not a folder. Choose another --out.")

    def replace(self, files: Mapping[str, str | bytes]) -> None:
        """Everything is written aside first, so the earlier report stays whole until the last moment."""
        self.claim(files)
        earlier = self._written()
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            aside = Path(tempfile.mkdtemp(prefix=".geoproof-", dir=self.path))
            try:
                for place, (name, content) in enumerate(files.items()):
                    (aside / str(place)).write_bytes(content.encode() if isinstance(content, str) else content)
                    (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                with _uninterrupted():
                    self._record(earlier | set(files))
                    for place, name in enumerate(files):
                        (aside / str(place)).replace(self.path / name)
                    for name in earlier - set(files):
                        (self.path / name).unlink(missing_ok=True)
                    self._record(files)
            finally:
                shutil.rmtree(aside, ignore_errors=True)
        except OSError as error:
            raise GeoproofError(f"Cannot write the report in {self.path}: {error.strerror}.") from None

    def _record(self, names: Iterable[str]) -> None:
        write_atomically(self.path / MANIFEST, json.dumps({"format": 1, "files": sorted(names)}, indent=0) + "\n")

    def _written(self) -> set[str]:
        with suppress(OSError, ValueError, KeyError, TypeError):
            names = json.loads((self.path / MANIFEST).read_text("utf-8"))["files"]
            return {x for x in names if (self.path / x).resolve().is_relative_to(self.path.resolve())}
        return set()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and a request to terminate until the block is done."""
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, lambda caught, _: held.append(caught)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)
