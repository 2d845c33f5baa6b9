"""Dealing the points of one call out to threads, so that they all finish together."""

import _thread
from collections.abc import Callable
from queue import SimpleQueue

_LARGEST = 2**17  # bounds the copies of inputs that are not plain float64, and the wait for Ctrl-C
_SMALLEST = 2**13  # the last pieces, which bound how long one thread waits for another
_LEAST_SHARE = 2**14  # points that repay the start of a thread

Failure = tuple[int, str]  # the place of the first point that fails, and the cause
Work = Callable[[int, int], Failure | None]  # does the points from a start to a stop


class _Runs:
    """Each thread has one long run, since threads that write to the same fresh page of memory wait for each other.

    A thread that has finished its own helps with the longest, from the far end.
    """

    def __init__(self, size: int, threads: int) -> None:
        self._left = [range(size * own // threads, size * (own + 1) // threads) for own in range(threads)]
        self._lock = _thread.allocate_lock()

    def take(self, own: int) -> range:
        """The next piece for this thread; an empty one when none is left."""
        with self._lock:
            count = min(_LARGEST, max(_SMALLEST, sum(map(len, self._left)) // (2 * len(self._left))))
            if run := self._left[own]:
                self._left[own] = run[count:]
                return run[:count]
            run = max(self._left, key=len)
            self._left[self._left.index(run)] = run[:-count]
            return run[-count:]

    def drop_from(self, place: int) -> None:
        with self._lock:
            self._left = [range(run.start, min(run.stop, place)) for run in self._left]


def deal(work: Work, size: int, threads: int) -> Failure | None:
    """Call `work` on pieces of range(size), in at most `threads` threads. Returns the failure that lies first.

    Every point before that failure is done, once. Those after it may not be.
    """
    threads = min(threads, size // _LEAST_SHARE)
    if threads < 2:
        return next(filter(None, (work(x, min(x + _LARGEST, size)) for x in range(0, size, _LARGEST))), None)
    runs, helpers = _Runs(size, threads), 0
    failures: list[Failure] = []
    endings: SimpleQueue[BaseException | None] = SimpleQueue()

    def labour(own: int) -> None:
        while piece := runs.take(own):
            if failure := work(piece.start, piece.stop):
                failures.append(failure)
                runs.drop_from(failure[0])

    def assist(own: int) -> None:
        try:
            labour(own)
        except BaseException as error:
            runs.drop_from(0)
            endings.put(error)
        else:
            endings.put(None)

    try:
        for own in range(1, threads):
            try:
                _thread.start_new_thread(assist, (own,))  # Thread.start would wait for it, a tenth of 10^6 points' time
            except RuntimeError:  # the system has no more threads, and the others take this one's run
                break
            helpers += 1
        labour(0)
    finally:
        runs.drop_from(0)
        errors = [endings.get() for _ in range(helpers)]
    for error in errors:
        if error is not None:
            raise error
    return min(failures, default=None)
