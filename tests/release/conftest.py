import pytest

from release_pin import copies
from release_pin.records import pinned


@pytest.fixture(params=pinned(), ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def today():
    return copies.today()


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """Gives a release's own code. Without its commit the run ends, with one message."""
    made = {}

    def released(release):
        if release not in made:
            try:
                made[release] = copies.released(release.commit, tmp_path_factory.mktemp("release"))
            except copies.MissingCommitError as error:
                pytest.exit(str(error), returncode=pytest.ExitCode.TESTS_FAILED)
        return made[release]

    return released
