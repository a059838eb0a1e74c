"""Each released call returns what it returned, and the shipped data are the same."""

from functools import cache

import pytest

from release_pin.calls import Program
from release_pin.records import pinned

RESULTS = {release: release.read("results.json") for release in pinned()}
CALLS = [
    pytest.param(release, call, id=f"{release.name}-{call}")
    for release, results in RESULTS.items()
    for call in results
]


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return cache(lambda release: Program(release, tmp_path_factory.mktemp("calls")))


@pytest.mark.parametrize(("release", "call"), CALLS)
def test_a_call_returns_what_was_recorded(release, call, program):
    expected, correction = RESULTS[release][call], release.read("corrections.json").get(call)
    if correction:
        assert correction["reason"].strip()
        assert program(release).differences(call, expected), "Delete this needless correction."
        expected = correction["result"]
    found = program(release).differences(call, expected)
    assert not found, "\n".join(found)


def test_every_listed_call_has_a_record(release, program):
    assert set(program(release).groups) == set(RESULTS[release])
    assert set(release.read("corrections.json")) <= set(RESULTS[release])


def test_every_public_name_is_tried_or_has_a_reason(release):
    listed = release.read("calls.toml")
    reasons = {name for name, reason in listed["untried"].items() if reason.strip()}
    assert set(release.read("untried.json")) == reasons | set(listed["returned_only"])
