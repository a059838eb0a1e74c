"""One job of `make test-portable`, in a process of its own."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from portability import processor


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["tests", "processor", "nudges"])
    parser.add_argument(
        "path", type=Path, help="a lecture; the tests are those of the working folder"
    )
    parser.add_argument("report", type=Path, help="where to write a lecture's outcome")
    parser.add_argument("seed", type=int)
    job = parser.parse_args()
    if job.part != "nudges":
        processor.take_effect()
    if job.part == "tests":
        import pytest

        return pytest.main(["--quiet", "--tb=short", "-p", "no:cacheprovider"])

    from labormacro.cli._book.contents import Page
    from portability import lecture, nudges

    nudge = nudges.Nudge(job.seed)
    if job.part == "nudges":
        nudge.install()
    outcome = lecture.run(Page(job.path))
    job.report.write_text(json.dumps(asdict(outcome) | {"nudged": nudge.calls}))
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
