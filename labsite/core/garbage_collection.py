import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_less_often() -> None:
    """With Python's threshold of 700, collecting takes a seventh of a start and a fifteenth of all later work."""
    gc.set_threshold(20_000)


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """For work that holds many records at once, where the garbage collector's usual rounds take a third of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
