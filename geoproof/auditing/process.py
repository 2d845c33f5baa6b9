"""Running someone's program: without a shell, for a limited time, and leaving nothing of it behind."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import IO

from geoproof.auditing.answers import Breakdown
from geoproof.errors import GeoproofError

_SPARE_BYTES, _GROWTH = 2**24, 100  # a program may write this much, and so many times its input


def run_program(arguments: Sequence[str], text: str, timeout: float) -> bytes:
    """Its standard output. Files stand in for pipes, so that a program that does not read cannot block us."""
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
        most = _SPARE_BYTES + _GROWTH * given.write(text.encode())
        given.seek(0)
        try:
            process = subprocess.Popen(arguments, stdin=given, stdout=output, stderr=messages, start_new_session=True)
        except (OSError, ValueError) as error:
            raise GeoproofError(f"Cannot run {arguments[0]}: {getattr(error, 'strerror', error)}.") from None
        try:
            end = time.monotonic() + timeout
            while True:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.05)
                if _size(output) + _size(messages) > most:
                    raise Breakdown("hang", f"It wrote more than {most // 2**20} MB and was stopped.")
                if process.returncode is not None:
                    break
                if time.monotonic() > end:
                    raise Breakdown("hang", f"It had not finished after {timeout:g} s and was stopped (--timeout).")
        finally:
            _stop(process)
        if status := process.returncode:
            how = f"with status {status}" if status > 0 else f"by signal {-status} ({signal.strsignal(-status)})"
            raise Breakdown("crash", f"It ended {how}.{_last_words(messages)}")
        output.seek(0)
        return output.read()


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _stop(process: subprocess.Popen[bytes]) -> None:
    """With whatever it has started."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def _last_words(messages: IO[bytes]) -> str:
    messages.seek(max(_size(messages) - 4000, 0))
    lines = [line.strip() for line in messages.read().decode(errors="replace").splitlines() if line.strip()]
    return f" Its last message: {' / '.join(lines[-2:])[-300:]}" if lines else ""
