"""`make test-portable`: run the tests and the lectures as another machine would round them."""

import argparse
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from book_build.pages import ROOT
from book_build.record import RENEW
from portability import jobs
from portability.jobs import Job, Result


def main(arguments: list[str] | None = None, root: Path = ROOT) -> int:
    parser = argparse.ArgumentParser(prog="make test-portable ONLY=", description=__doc__)
    parser.add_argument("only", nargs="*", help=f"lectures, or parts: {', '.join(jobs.PARTS)}")
    parser.add_argument("--seed", type=int, default=0, help="for the nudges")
    options = parser.parse_args(arguments)
    if options.seed < 0:
        parser.error(f"The seed must be 0 or more, not {options.seed}.")
    try:
        chosen = jobs.choose(options.only, root)
    except ValueError as error:
        parser.error(str(error))
    start = time.perf_counter()
    results = _run_all(chosen, options.seed)
    _summarize(results)
    failed = sum(bool(result.faults) for result in results.values())
    print(
        f"\n{len(results) - failed} passed, {failed} failed, in {time.perf_counter() - start:.0f} s"
    )
    return int(failed > 0)


def _run_all(chosen: list[Job], seed: int) -> dict[Job, Result]:
    pool = ThreadPoolExecutor(2)
    try:
        running = {pool.submit(jobs.run, job, seed): job for job in chosen}
        for future in as_completed(running):
            job, result = running[future], future.result()
            name = "" if job.part == "tests" else job.path.stem
            verdict = "FAILED" if result.faults else "ok"
            print(f"{verdict:<7}{job.part:<10}{name:<26}{result.summary}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)  # or Ctrl-C would wait for every job
    return {job: future.result() for future, job in running.items()}


def _summarize(results: dict[Job, Result]) -> None:
    for part, title in jobs.PARTS.items():
        found = [result for job, result in results.items() if job.part == part]
        if not found:
            continue
        faults = [fault for result in found for fault in result.faults]
        print(f"\n{title.capitalize()}: {'FAILED' if faults else 'ok'}")
        if part != "tests":
            print(f"  Numbers compared with the record: {sum(result.numbers for result in found)}")
        for kind, calls in sum((Counter(result.nudged) for result in found), Counter()).items():
            print(f"  Nudged calls to {kind}: {calls:,}")
        for fault in faults:
            print(f"  {fault}")
    if cells := _varying_cells(list(results.values())):
        print("\nThese cells show other digits in the two runs. Round them, or say that they vary:")
        print("".join(f"  {cell}\n" for cell in cells), end="")
    if any(result.faults for job, result in results.items() if job.part != "tests"):
        print(f"\n{RENEW}\nOtherwise print fewer digits or a bound; see docs/writing.md.")


def _varying_cells(results: list[Result]) -> list[str]:
    first: dict[str, str] = {}
    shown = [cell for result in results for cell in result.shown.items()]
    return [place for place, text in shown if first.setdefault(place, text) != text]


if __name__ == "__main__":
    raise SystemExit(main())
