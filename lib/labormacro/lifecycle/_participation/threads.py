"""Working on the maternity types at once, in steps short enough for Ctrl-C."""

from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from labormacro._progress import progress

T = TypeVar("T")


def side_by_side(
    tasks: dict[int, Generator[None, None, T]], pauses: int, threads: int, label: str
) -> dict[int, T]:
    """What each of ``tasks`` returns. None of them pauses more often than ``pauses``.

    Ctrl-C reaches only the main thread, so that thread hands out one step at a time. It takes the
    first step itself, which may have to compile.
    """
    results: dict[int, T] = {}

    def advance(key: int) -> None:
        try:
            next(tasks[key])
        except StopIteration as finished:
            results[key] = finished.value

    with ThreadPoolExecutor(threads) as pool:
        for step in progress(range(pauses + 1), label):
            each = pool.map if step and threads > 1 else map
            list(each(advance, [key for key in tasks if key not in results]))
    return {key: results[key] for key in tasks}
