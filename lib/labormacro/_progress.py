"""A progress bar for calls that turn out to be slow, where someone is there to see it."""

import os
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

_PATIENCE, _REDRAW = 2.0, 0.25  # seconds
_this_thread = threading.local()


@dataclass(eq=False)
class _Task:
    label: str
    steps: int | None = None
    done: int = 0


def progress(steps: Collection[T], label: str) -> Iterator[T]:
    """Each of ``steps``, counted on the bar if this is the outermost loop of a call at work.

    Keep a step under a second, since Ctrl-C waits for compiled code.
    """
    tasks, task = getattr(_this_thread, "tasks", []), _Task(label, len(steps))
    tasks.append(task)
    try:
        for step in steps:
            yield step
            task.done += 1
    finally:
        tasks.remove(task)


def blocks(total: int, size: int, label: str) -> Iterator[slice]:
    """Slices that cover ``range(total)``, each ``size`` long and at least one."""
    size = max(size, 1)
    for first in progress(range(0, total, size), label):
        yield slice(first, min(first + size, total))


@contextmanager
def working(label: str) -> Iterator[None]:
    """Around a call that can be slow: after two seconds, one line shows how far it has come.

    tqdm alone would draw nothing during a long step, and a bar for each loop inside another.
    """
    if hasattr(_this_thread, "tasks") or not _is_watched():
        yield
        return
    tasks: list[_Task] = []
    finished = threading.Event()
    drawer = threading.Thread(target=_draw, args=(label, tasks, finished), daemon=True)
    try:
        _this_thread.tasks = tasks
        drawer.start()
        yield
    finally:
        finished.set()
        del _this_thread.tasks
        if drawer.is_alive():
            drawer.join()


def in_background(calculate: Callable[[], T]) -> T:
    """Wait for one long step that cannot be split. After Ctrl-C it runs out, and is thrown away."""
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(calculate())
        except Exception as error:
            outcome.set_exception(error)

    (worker := threading.Thread(target=copy_context().run, args=(work,), daemon=True)).start()
    while worker.is_alive():
        worker.join(_REDRAW)
    return outcome.result()


def _is_watched() -> bool:
    if os.environ.get("TQDM_DISABLE") or threading.current_thread() != threading.main_thread():
        return False
    return _in_notebook() or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


def _in_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel")


def _draw(label: str, tasks: list[_Task], finished: threading.Event) -> None:
    started = time.monotonic()
    if finished.wait(_PATIENCE):
        return
    from tqdm import tqdm

    shown = ""
    while True:
        counted = next((task for task in tasks[:] if (task.steps or 0) > 1), _Task(label))
        line = tqdm.format_meter(
            counted.done,
            counted.steps,
            time.monotonic() - started,
            ncols=72,
            prefix=counted.label,
            ascii=not (sys.stderr.encoding or "").lower().startswith("utf"),
            bar_format="{l_bar}{bar}| {elapsed}" if counted.steps else "{desc}: {elapsed}",
        )
        print(f"\r{line:<{len(shown)}}", end="", file=sys.stderr, flush=True)
        shown = line
        if finished.wait(_REDRAW):
            break
    # A notebook cannot take its output back, and would show an empty box.
    last = f"{label}: {time.monotonic() - started:.0f} s" if _in_notebook() else ""
    print(f"\r{last:<{len(shown)}}", end="\n" if last else "\r", file=sys.stderr, flush=True)
