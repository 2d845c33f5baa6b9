"""Compiling C with the system's compiler, once, into the user's cache."""

import ctypes
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from geoproof.errors import GeoproofError

# Nothing here changes a value. A fused multiply-add would: terms that cancel exactly in NumPy would leave a residue.
_PLAIN = ("-std=c99", "-O2", "-fPIC", "-ffp-contract=off")
_VECTORS = ("-DGEOPROOF_SIMD", "-fopenmp-simd", "-fno-math-errno", "-fno-trapping-math")
_NATIVE = (("-march=native", "-mprefer-vector-width=512"), ("-march=native",), ("-mcpu=native",))
_ADVICE = "Install gcc or clang, name a compiler in the environment variable CC, or use the NumPy backend."


@dataclass(frozen=True)
class Compiler:
    command: tuple[str, ...]
    identity: str  # its predefined macros, which give its version, the C library's, and the processor's features


def digest(*parts: str | bytes) -> str:
    return hashlib.sha256(b"\0".join(x.encode() if isinstance(x, str) else x for x in parts)).hexdigest()[:24]


def cache_folder() -> Path:
    if chosen := os.environ.get("GEOPROOF_CACHE"):
        return Path(os.path.abspath(os.path.expanduser(chosen)))
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME", "")
    if not os.path.isabs(base):
        base = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    return Path(os.path.abspath(base), "geoproof")


def cached(stem: str, suffix: str, make: Callable[[Path], Any]) -> Path:
    """A file of the cache. If there is none, `make` writes it in a private folder, and it is moved in in one step.

    Its name ends in a digest of its content, so a damaged one is passed over: loading half a library would crash.
    """
    folder = cache_folder()
    with suppress(OSError):
        for name in os.listdir(folder):
            if name.startswith(stem) and name == f"{stem}-{digest((folder / name).read_bytes())}{suffix}":
                return folder / name
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".making-", dir=folder) as private:
            make(draft := Path(private, stem + suffix))
            return draft.replace(folder / f"{stem}-{digest(draft.read_bytes())}{suffix}")
    except OSError as error:
        raise GeoproofError(
            f"Cannot write the C backend's cache {folder}: {error.strerror}. Name another in GEOPROOF_CACHE."
        ) from None


def _run(command: Sequence[str], source: str = "") -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(command, input=source, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise GeoproofError(f"Cannot run the C compiler {command[0]}: {error.strerror}. {_ADVICE}") from None


def _complaint(done: subprocess.CompletedProcess[str]) -> str:
    lines = done.stderr.strip().splitlines() or [f"exit status {done.returncode}"]
    return next((line for line in lines if "error" in line), lines[0]).strip().rstrip(".")


def find_compiler() -> Compiler:
    return _compiler(os.environ.get("CC", "").strip(), os.environ.get("PATH"))


@cache
def _compiler(named: str, path: str | None) -> Compiler:
    try:
        words = shlex.split(named, posix=os.name == "posix")
    except ValueError as error:
        raise GeoproofError(f"CC is not a command ({error}): {named}") from None
    found = next(filter(None, (shutil.which(x, path=path) for x in words[:1] or ("cc", "gcc", "clang"))), None)
    if not found:
        missing = f"CC names {words[0]!r}, which is not found" if words else "none of cc, gcc and clang is found"
        raise GeoproofError(f"The C backend needs a C compiler, and {missing}. {_ADVICE}")
    targeted = any(word.startswith(("-march=", "-mcpu=")) for word in words)
    for flags in (*(_VECTORS + native for native in _NATIVE if not targeted), _VECTORS, ()):
        command = (found, *words[1:], *_PLAIN, *flags)
        done = _run([*command, "-dM", "-E", "-"], "#include <math.h>\n")
        if done.returncode == 0 and "__STDC_VERSION__" in done.stdout:
            return Compiler(command, digest(platform.machine(), *command, *sorted(done.stdout.splitlines())))
    raise GeoproofError(f"{named or found} does not work as a C compiler: {_complaint(done)}. {_ADVICE}")


def load(name: str, source: bytes, compiler: Compiler) -> ctypes.CDLL:
    """The shared library made from this source."""

    def make(draft: Path) -> None:
        draft.with_suffix(".c").write_bytes(source)
        done = _run([*compiler.command, "-shared", "-o", str(draft), str(draft.with_suffix(".c")), "-lm"])
        if done.returncode or not draft.exists():
            raise GeoproofError(f"{compiler.command[0]} could not compile {name}: {_complaint(done)}. {_ADVICE}")

    path = cached(f"{name}-{digest(source, compiler.identity)}", ".so", make)
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        raise GeoproofError(f"Cannot load compiled code ({error}). Name another folder in GEOPROOF_CACHE.") from None
