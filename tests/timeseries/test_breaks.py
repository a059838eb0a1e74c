"""Dating breaks in a mean, and testing for their number."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import binom

from labormacro import timeseries as ts

seeds = st.integers(0, 2**32 - 1)


def noise(periods, seed=0):
    return np.random.default_rng(seed).normal(size=periods)


def rss(y, cuts):
    return sum(len(part) * part.var() for part in np.split(y, cuts))


def allowed(cuts, periods, min_length):
    return np.diff([0, *cuts, periods]).min() >= min_length


@pytest.fixture
def real_rate():
    series = sm.datasets.macrodata.load_pandas().data.realint
    return series.set_axis(pd.period_range("1959Q1", "2009Q3", freq="Q")).iloc[1:]


@pytest.mark.parametrize("breaks", range(6))
def test_dates_and_residuals_match_strucchange(real_rate, reference, breaks):
    r = reference("breaks_r")
    found = ts.find_breaks(real_rate, breaks=breaks, min_length=r["min_length"])
    assert [str(date) for date in found.dates] == r["dates"][breaks]
    assert found.rss == pytest.approx(r["rss"][breaks], abs=1e-6)


def test_the_table_has_strucchanges_means_and_the_users_dates(real_rate, reference):
    found = ts.find_breaks(real_rate, breaks=4, min_length=30)
    table = found.to_frame()
    assert_allclose(table["mean"], reference("breaks_r")["means_with_four_breaks"])
    assert (table["first"].iloc[1:].array == found.dates + 1).all()
    assert found.fitted.index.equals(real_rate.index) and "1972Q4" in repr(found)


@given(seeds, st.integers(2, 5), st.integers(1, 20), st.sampled_from([0, 1, 2, 3]))
def test_forgetting_starts_loses_nothing_in_a_long_sample(seed, breaks, min_length, kind):
    y = noise(150, seed)
    y = [y, y.round(), y.cumsum(), y + 3 * np.sin(np.arange(150) / 9)][kind]
    sums, edges = np.r_[0, y.cumsum()], np.arange(151)
    lengths = edges - edges[:, None]
    gains = np.where(lengths >= min_length, (sums - sums[:, None]) ** 2 / lengths.clip(1), -np.inf)
    explained = gains[0]
    for _ in range(breaks):
        explained = (explained[:, None] + gains).max(axis=0)
    found = ts.find_breaks(y, breaks=breaks, min_length=min_length)
    assert found.rss == pytest.approx(y @ y - explained[-1], rel=1e-9)


@given(seeds, st.integers(1, 3), st.integers(1, 4), st.integers(0, 8))
def test_no_split_beats_the_one_found(seed, breaks, min_length, spare):
    y = noise((breaks + 1) * min_length + spare, seed)
    splits = [c for c in combinations(range(1, len(y)), breaks) if allowed(c, len(y), min_length)]
    best = min(splits, key=lambda cuts: rss(y, cuts))
    found = ts.find_breaks(y, breaks=breaks, min_length=min_length)
    assert tuple(found.dates + 1) == best
    assert found.rss == pytest.approx(rss(y, best))


@given(seeds, st.sampled_from([1e-6, -1.0, 1e3]))
def test_dates_do_not_depend_on_units_or_a_large_mean(seed, scale):
    y = noise(80, seed)
    assert ts.find_breaks(scale * (y + 1e8), breaks=2).dates.equals(
        ts.find_breaks(y, breaks=2).dates
    )


@given(seeds)
def test_statistics_match_regressions_on_dummies(seed):
    y, clock = noise(40, seed), np.arange(40)
    test = ts.count_breaks(y, max_breaks=3, min_length=5, draws=99)

    def regression(cuts):
        return sm.OLS(y, np.column_stack([clock >= cut for cut in (0, *cuts)]).astype(float)).fit()

    for m in (1, 2, 3):
        best, before = (
            list(ts.find_breaks(y, breaks=k, min_length=5).dates + 1) for k in (m, m - 1)
        )
        assert test.sup_f.statistic[m] == pytest.approx(regression(best).fvalue)
        added = [k for k in clock if allowed(sorted([*before, k]), 40, 5)]
        expected = max(regression([*before, k]).tvalues[-1] ** 2 for k in added)
        assert test.sequential.statistic[m] == pytest.approx(expected)


def test_the_critical_value_is_that_of_a_plain_simulation():
    samples = np.random.default_rng(1).normal(size=(4000, 100))
    left = np.min(
        [k * samples[:, :k].var(1) + (100 - k) * samples[:, k:].var(1) for k in range(15, 86)], 0
    )
    statistics = 98 * (100 * samples.var(1) / left - 1)
    critical = ts.count_breaks(noise(100), max_breaks=1, lags=0, draws=3999).sup_f.critical[1]
    # Three standard errors of the gap between two simulations of 4,000
    assert (statistics > critical).mean() == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize(("rho", "shift"), [(0, 0), (0.5, 0), (0, 2)])
def test_false_rejections_are_about_as_common_as_the_level(rho, shift):
    samples, true_breaks = 200, int(shift > 0)
    shocks = np.random.default_rng(2).standard_t(6, (samples, 150))
    histories = lfilter([1], [1, -rho], shocks)[:, 50:] + shift * (np.arange(100) >= 50)
    chosen = [
        ts.count_breaks(y, max_breaks=true_breaks + 1, significance=0.1, draws=99, seed=seed).breaks
        for seed, y in enumerate(histories)
    ]
    low, high = binom.interval(0.997, samples, 0.1)
    assert low <= chosen.count(true_breaks + 1) <= high
    assert min(chosen) == true_breaks


def test_persistent_noise_passes_for_breaks_without_lags():
    histories = lfilter([1], [1, -0.7], noise((40, 150)))
    rejected = [ts.count_breaks(y, max_breaks=1, lags=0, draws=99).breaks for y in histories]
    assert np.mean(rejected) > 0.4


def test_clear_breaks_are_counted_and_a_seed_repeats():
    y = noise(150) + np.repeat([0, 2, 5], 50)
    first, again, other = (
        ts.count_breaks(y, max_breaks=4, draws=199, seed=seed) for seed in (3, 3, 4)
    )
    assert first.breaks == 2 and (first.sup_f.p_value == 1 / 200).iloc[1:].all()
    assert first.to_frame().equals(again.to_frame())
    assert not first.to_frame().equals(other.to_frame())
    assert "the most that was tried" in repr(ts.count_breaks(y, max_breaks=2, draws=199))


def test_no_break_is_added_where_no_regime_has_room():
    test = ts.count_breaks(
        noise(60) + 9 * (np.arange(60) >= 30), max_breaks=2, min_length=20, draws=99
    )
    assert (test.breaks, test.sequential.statistic[2], test.sequential.p_value[2]) == (1, 0, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ts.find_breaks(noise(80), breaks=2, min_length=30),
            "needs 90 periods, and y has 80",
        ),
        (lambda: ts.find_breaks(noise(80), breaks=-1), "breaks=-1"),
        (lambda: ts.find_breaks(noise(80), breaks=1, min_length=0.15), "min_length=0.15"),
        (lambda: ts.find_breaks(np.ones(80)), "no break to find"),
        (lambda: ts.find_breaks([1, 2, np.nan, 4, 5]), "is missing at row 2"),
        (lambda: ts.find_breaks(noise((80, 2))), "Pick one"),
        (lambda: ts.count_breaks(noise(80), max_breaks=7), "max_breaks=7 with min_length=12"),
        (lambda: ts.count_breaks(noise(80), draws=10), "Use 99 or more"),
        (lambda: ts.count_breaks(noise(80), significance=5), "significance=5"),
        (lambda: ts.count_breaks(noise(80), lags=40), "too few to bootstrap"),
        (lambda: ts.count_breaks(np.repeat([0.1, 0.7], 40)), "step function with no noise"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
