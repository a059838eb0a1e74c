from packaging.requirements import Requirement

from portability import lowest


def test_every_dependency_has_a_floor():
    assert [wanted.name for wanted in lowest.requirements() if not lowest.floor(wanted)] == []


def test_a_floor_that_the_resolver_passed_over_is_named():
    wanted = [Requirement(line) for line in ("Py_Yaml>=6,<7", "patsy>=1", "tqdm")]
    installed = {"py-yaml": "6.0.0", "patsy": "1.0.1", "tqdm": "4.66"}
    patsy, tqdm = lowest.untested_floors(wanted, installed)
    assert "patsy>=1 resolves to 1.0.1" in patsy and "tqdm resolves to 4.66" in tqdm
