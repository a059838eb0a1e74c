"""Time series in other units, types and calendars, against the ordinary case."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from labormacro import data
from labormacro import timeseries as ts

US = data.us_quarterly().loc["1960":"2019"]
RATES = US[["bond_rate", "bill_rate"]].assign(spread=US.bond_rate - US.bill_rate)
NOISE = np.random.default_rng(0).normal(size=48)


@pytest.mark.parametrize("estimate", [ts.fit_var, ts.johansen])
@pytest.mark.parametrize(
    "stored",
    [
        lambda x: x,
        lambda x: x.astype("float32"),
        lambda x: x.astype("Float32"),
        lambda x: x.astype("float32").astype(float),
        lambda x: x.astype("float32").to_numpy(),
        lambda x: x.astype({"spread": "float32"}),
        lambda x: (1e12 * x).astype("float32"),
        lambda x: (x + 100).astype("float32").diff().dropna(),
    ],
)
def test_a_spread_beside_its_rates_is_collinear_at_any_precision(estimate, stored):
    with pytest.raises(ValueError, match="collinear"):
        estimate(stored(RATES), lags=2)


def test_series_that_are_only_alike_are_fitted_in_32_bits():
    levels = np.log(US[["real_gdp", "gdp", "consumption", "investment"]]).astype("float32")
    expected = VAR(levels.to_numpy(float)).fit(4).coefs
    assert_allclose(ts.fit_var(levels, lags=4).coefficients, expected, atol=1e-7)


@pytest.mark.parametrize("dollars", [1e9, 1e12])
def test_a_simulation_starts_from_the_stationary_distribution_in_any_units(dollars):
    mixed = pd.DataFrame({"u": US.unemployment_rate / 100, "y": dollars * US.gdp.diff()}).dropna()
    fit, rng = ts.fit_var(mixed, lags=2), np.random.default_rng(0)
    first = np.array([fit.simulate(1, seed=rng).iloc[0] for _ in range(200)])
    sd = np.sqrt(np.diag(fit.autocovariance()))
    assert_allclose(first.std(axis=0) / sd, 1, atol=3 / np.sqrt(2 * 200))
    assert_allclose((first.mean(axis=0) - fit.mean) / sd, 0, atol=3 / np.sqrt(200))


def test_in_ordinary_units_a_seed_draws_numpys_start():
    process = ts.VAR(coefficients=[[0.5, 0.2], [0.1, 0.8]], covariance=[[9, 1], [1, 2]])
    rng = np.random.default_rng(3)
    start = rng.multivariate_normal([0, 0], process.autocovariance(), method="eigh")
    error = np.linalg.cholesky(process.covariance) @ rng.standard_normal(2)
    assert_allclose(process.simulate(1, seed=3).iloc[0], process.coefficients[0] @ start + error)


@pytest.mark.parametrize("dollars", [1e9, 1e12])
def test_the_transitory_part_is_the_same_in_dollars(dollars):
    levels, units = US[["real_gdp", "consumption", "bill_rate"]], [dollars, dollars, 0.01]
    levels = levels.assign(consumption=US.consumption * US.real_gdp / US.gdp)
    usual, other = (
        ts.johansen(x, lags=2).error_correction(rank=2) for x in (levels, levels * units)
    )
    assert_allclose(other.transitory / units, usual.transitory, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("gap", [1e-4, 1e-5])
def test_a_series_near_the_sum_of_two_others_has_the_bands_of_the_difference(gap):
    a, b, c = np.random.default_rng(0).normal(size=(3, 200))
    plain, near = (
        ts.cholesky(ts.fit_var({"a": a, "b": b, "c": third}, lags=2)).bands(4, draws=200).upper
        for third in (c, a + b + gap * c)
    )
    # The two VARs are one, in other variables.
    assert_allclose(near["a"][["a", "b"]], plain["a"][["a", "b"]], atol=1e-4)


def test_a_series_nearer_still_is_called_collinear():
    a, b, c = np.random.default_rng(0).normal(size=(3, 200))
    with pytest.raises(ValueError, match="collinear"):
        ts.fit_var({"a": a, "b": b, "c": a + b + 5e-8 * c}, lags=2)


@pytest.mark.parametrize("unit", [None, "s"])
def test_years_read_as_instants_of_1970_are_refused(unit):
    years = np.arange(1960, 2008)
    y = pd.Series(NOISE, pd.to_datetime(years, unit=unit))
    for call in (lambda: ts.hp_filter(y), lambda: ts.fit_ar(y, lags=1).forecast(2)):
        with pytest.raises(ValueError, match=r"pd\.to_datetime is given plain numbers"):
            call()
    assert ts.hp_filter(y.set_axis(pd.PeriodIndex(years.astype(str), freq="Y"))).smoothing == 6.25


@pytest.mark.parametrize(
    ("frequency", "code"),
    [("M", "%Y%m"), ("M", "%Y.%m"), ("Q", "%Y%q"), ("Q", "%Y0%q"), ("Q", "%Y.%q"), ("D", "%Y%m%d")],
)
def test_dates_written_as_codes_are_named_and_the_advice_works(frequency, code):
    dates = pd.period_range("1990-01-01", periods=48, freq=frequency)
    index = pd.Index(pd.to_numeric(dates.strftime(code)))
    with pytest.raises(ValueError, match="holds codes for a") as refusal:
        ts.fit_ar(pd.Series(NOISE, index), lags=1)
    text, conversion = re.search(r"text = (.*), use (.*)\.$", str(refusal.value)).groups()
    mended = eval(conversion, {"pd": pd, "text": eval(text, {"index": index})})
    assert list(pd.PeriodIndex(mended, freq=frequency)) == list(dates)


@pytest.mark.parametrize(
    "later",
    [pd.date_range("1996", periods=24, freq="QS"), pd.period_range("1996", periods=24, freq="M")],
)
def test_two_kinds_of_date_are_named(later):
    dates = [*pd.period_range("1990", periods=24, freq="Q"), *later]
    with pytest.raises(ValueError, match=r"mixes kinds of date: Period\('1990Q1'"):
        ts.fit_ar(pd.Series(NOISE, dates), lags=1)


@pytest.mark.parametrize("dtype", ["int8", "uint8", "Int8", "float32", "category", object])
def test_an_index_of_any_type_counts_on(dtype):
    y = pd.Series(NOISE, pd.Index(range(80, 128)).astype(dtype))
    assert list(ts.fit_ar(y, lags=1).forecast(200).index) == list(range(128, 328))


def test_a_vars_labeled_parts_are_aligned_by_name():
    names = ["y", "u"]
    slopes = pd.DataFrame([[0.5, 0.1], [0.2, 0.3]], names, names)
    covariance = pd.DataFrame([[4, 1], [1, 9]], names, names)
    for given in (names, ()):
        found = ts.VAR(
            coefficients=[slopes, slopes.iloc[::-1, ::-1] / 2],
            covariance=covariance.iloc[::-1],
            intercept=pd.Series({"u": 2, "y": 1}),
            names=given,
        )
        assert_allclose(found.coefficients, [slopes, slopes / 2])
        assert found.covariance.tolist() == [[4, 1], [1, 9]] and found.intercept.tolist() == [1, 2]
