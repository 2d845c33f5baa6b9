"""An implementation that is a Python function: by name, in a process of its own, or as an object, in this one."""

import json
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from geoproof.auditing import calling
from geoproof.auditing.answers import Answer, Breakdown, Runner, binary
from geoproof.auditing.process import run_program
from geoproof.auditing.record import file_hashes
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis

Function = str | Callable[..., Any]


def name_of(function: Function) -> str:
    return function if isinstance(function, str) else getattr(function, "__qualname__", type(function).__name__)


def function_runner(function: Function, timeout: float, hashes: dict[str, str]) -> Runner:
    """`hashes` receives that of the function's file."""
    if not (callable(function) or (isinstance(function, str) and all(function.rpartition(":")))):
        raise GeoproofError(f"A Python function is named as MODULE:FUNCTION or FILE.py:FUNCTION, not {function!r}.")

    def run(points: np.ndarray, given: Mapping[str, Any], axes: Sequence[Axis]) -> Answer:
        request = {"points": points.T.tolist(), "given": dict(given), "width": len(axes)}
        reply = _apart(function, request, timeout) if isinstance(function, str) else _here(function, request, timeout)
        hashes.update(file_hashes([reply.get("file")]))
        if len(reply["faults"]) == points.shape[1]:
            raise Breakdown("crash", reply["faults"][0])
        return binary(np.array(reply["rows"]).T, " ".join(reply["faults"][:1]))

    return run


def _apart(name: str, request: dict[str, Any], timeout: float) -> Any:
    output = run_program([sys.executable, "-P", calling.__file__, name], json.dumps(request), timeout)
    try:
        reply = json.loads(output)
    except ValueError:
        raise Breakdown("crash", "It ended its process without an answer.") from None
    if "unusable" in reply:
        raise GeoproofError(f"Cannot load {name}: {reply['unusable']}")
    return reply


def _here(function: Callable[..., Any], request: dict[str, Any], timeout: float) -> Any:
    """A thread cannot be stopped, so a call that hangs is left behind; but no further one is made."""
    replies, abandoned = [], threading.Event()

    def guarded(*point: Any, **given: Any) -> Any:
        return None if abandoned.is_set() else function(*point, **given)

    thread = threading.Thread(target=lambda: replies.append(calling.call(guarded, **request)), daemon=True)
    thread.start()
    try:
        thread.join(timeout)
        if thread.is_alive():
            raise Breakdown("hang", f"It had not finished after {timeout:g} s.")
    finally:
        abandoned.set()
    if not replies:
        raise Breakdown("crash", "It ended its thread without an answer.")
    return replies[0]
