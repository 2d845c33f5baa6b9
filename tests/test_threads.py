"""Dealing points out to threads: each is done once, whatever the threads' speeds, and nothing outlives the call."""

import _thread
import threading

import numpy as np
import pytest

import geoproof
from geoproof.runtime.threads import deal

SIZE = 1_000_003
PATIENCE = 60  # seconds after which a wait that should have ended fails the test


def counting(size):
    visits, lock = np.zeros(size, int), threading.Lock()

    def work(start, stop):
        assert 0 <= start < stop <= size
        with lock:
            visits[start:stop] += 1

    return visits, work


@pytest.mark.parametrize("threads", [1, 2, 3, 64])
@pytest.mark.parametrize("size", [0, 1, 2**15 - 1, 2**15, 2**17, 2**17 + 1, SIZE])
def test_every_point_is_done_once(size, threads):
    visits, work = counting(size)
    assert deal(work, size, threads) is None
    assert (visits == 1).all()


def test_a_thread_that_is_held_up_loses_the_rest_of_its_run():
    (visits, count), finished, caller, held = counting(SIZE), threading.Event(), threading.get_ident(), []

    def work(start, stop):
        count(start, stop)
        if visits.all():
            finished.set()
        if threading.get_ident() == caller:
            held.append(stop - start)
            assert finished.wait(PATIENCE)

    deal(work, SIZE, 2)
    assert (visits == 1).all()
    assert sum(held) <= 2**17


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("places", [[0, SIZE - 1], [SIZE // 2 - 1, SIZE // 2], [400_000, 600_000], [SIZE - 1]])
def test_the_first_failure_is_the_one_returned(places, threads):
    visits, count = counting(SIZE)

    def work(start, stop):
        count(start, stop)
        return next(((x, f"bad {x}") for x in places if start <= x < stop), None)

    assert deal(work, SIZE, threads) == (places[0], f"bad {places[0]}")
    assert (visits[: places[0]] == 1).all()


def test_a_late_failure_found_early_does_not_hide_an_earlier_one():
    found = threading.Event()

    def work(start, stop):
        if start <= SIZE // 2 < stop:
            found.set()
            return SIZE // 2, "late"
        assert found.wait(PATIENCE)
        return (400_000, "early") if start <= 400_000 < stop else None

    assert deal(work, SIZE, 2) == (400_000, "early")


@pytest.mark.parametrize(("in_caller", "error"), [(True, KeyboardInterrupt), (False, MemoryError)])
def test_an_error_in_any_thread_reaches_the_caller_after_all_have_stopped(in_caller, error):
    caller, entered, raised, busy = threading.get_ident(), threading.Event(), threading.Event(), []

    def work(start, stop):
        if (threading.get_ident() == caller) == in_caller:
            assert entered.wait(PATIENCE)
            raised.set()
            raise error
        busy.append(start)
        entered.set()
        assert raised.wait(PATIENCE)
        threading.Event().wait(0.05)
        busy.remove(start)

    with pytest.raises(error):
        deal(work, SIZE, 2)
    assert not busy


def test_the_work_is_done_when_the_system_gives_no_threads(monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_thread, "start_new_thread", refuse)
    visits, work = counting(SIZE)
    deal(work, SIZE, 4)
    assert (visits == 1).all()


@pytest.mark.parametrize("size", [2**19 - 1, 2**19, 2**19 + 1, SIZE])
def test_results_on_huge_pages_are_ordinary_arrays(size):
    op, x = geoproof.operation(9656, {8728: 1, 8729: 2}), np.arange(size, dtype=float)
    east, north = op.forward(x, x)
    assert np.array_equal(east, x + 1) and np.array_equal(north, x + 2)
    assert east.flags.c_contiguous and east.flags.writeable and not np.shares_memory(east, north)
    assert size < 2**19 or east.ctypes.data % 2**21 == 0
