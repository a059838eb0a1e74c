"""Surveys as they come: small types, formulas with slips, gaps, and rows in another order."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from labormacro import data, lifecycle, taxes
from labormacro.taxes import Budget

WOMEN = data.mroz()
INCOME = 1000 * WOMEN.nwifeinc
SURVEY = lifecycle.simulate_survey(households=5000, quarters=48, fixed_cost=200)
SURVEY["year"] += 2000


def fit(table=WOMEN, wage="educ + exper + I(exper**2)", **changes):
    hours = "hours ~ age + kidslt6 + kidsge6 + exper + expersq"
    usual = {"hours": hours, "budget": Budget(base=INCOME), "max_hours": 8760}
    return taxes.fit(table, wage=f"wage ~ {wage}", **usual | changes)


@pytest.fixture(scope="module")
def fitted():
    return fit()


@pytest.mark.parametrize("dtype", ["int8", "uint8", "Int8", "float16", "float32", object])
def test_a_square_does_not_overflow(dtype):
    slopes = fit(WOMEN.astype({"exper": dtype})).params
    assert round(slopes["wage: exper"], 4) == 0.0379
    assert round(slopes["wage: I(exper ** 2)"], 5) == -0.00073


def test_nor_does_a_high_power_of_64_bit_integers():
    whole, real = (
        fit(WOMEN.assign(x=WOMEN.educ.astype(kind) * 10**5), "exper + I(x**4)").log_likelihood
        for kind in (int, float)
    )
    assert whole == real


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("exper**2", "I(exper**2)"),
        ("(exper)**2", "I((exper)**2)"),
        ("exper^2", "I(exper**2)"),
        ("I(exper^2)", "I(exper**2)"),
        ("exper*exper", "I(exper*exper)"),
        ("exper:exper", "I(exper*exper)"),
        ("np.log(age)**2", "I(np.log(age)**2)"),
        ("huswage - age", "I(huswage-age)"),
    ],
)
def test_a_term_that_would_vanish_is_refused_with_one_that_works(slip, meant):
    with pytest.raises(ValueError, match=re.escape(meant)):
        fit(wage=f"educ + exper + {slip}")
    assert fit(wage=f"educ + exper + {meant}").params.index.str.startswith("wage: ").sum() == 4


@pytest.mark.parametrize("terms", ["(educ + exper)**2", "educ*exper", "educ*exper + age - age"])
def test_the_algebra_of_terms_keeps_its_meaning(terms):
    expected = fit(wage="educ + exper + I(educ*exper)").log_likelihood
    assert fit(wage=terms).log_likelihood == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("dtype", "term"),
    [
        *((dtype, "place") for dtype in (object, "str", "string", "category")),
        ("category", "C(place)"),
        ("str", "I(place == 'city')"),
        ("str", "Q('place')"),
        (float, "I(town > 0)"),
        (float, "np.where(town > 0, 1, 0)"),
        (float, "C(town)"),
        ("boolean", "town"),
        ("Int8", "town"),
    ],
)
def test_a_missing_value_joins_no_group(dtype, term):
    name = "place" if "place" in term else "town"
    values = WOMEN.city.map({0: "farm", 1: "city"}) if name == "place" else WOMEN.city
    whole = WOMEN.assign(**{name: values.astype(dtype)})
    expected = fit(wage="educ + city").log_likelihood
    assert fit(whole, f"educ + {term}").log_likelihood == pytest.approx(expected, abs=1e-6)
    gaps = whole.assign(**{name: whole[name].mask(whole.index.isin([3, 500]), None)})
    with pytest.raises(ValueError, match=f"'{name}' is missing in rows 3, 500"):
        fit(gaps, f"educ + {term}")


@pytest.mark.parametrize("term", ["town.fillna(0)", "np.where(city > 0, town, 0)"])
def test_a_formula_may_deal_with_missing_values_itself(term):
    found = fit(WOMEN.assign(town=WOMEN.city.replace(0, np.nan)), f"educ + {term}")
    assert found.log_likelihood == pytest.approx(fit(wage="educ + city").log_likelihood, abs=1e-6)


@pytest.mark.parametrize("dtype", ["int8", bool, "boolean"])
def test_dummies_of_any_type_add_up_and_combine(dtype):
    table = WOMEN.assign(a=WOMEN.city, b=WOMEN.kidslt6.clip(upper=1))
    expected = fit(table.eval("both = a * b").eval("total = a + b"), "educ + total + both")
    table = table.assign(c=table.a, d=table.b).astype(dict.fromkeys("abcd", dtype))
    found = fit(table, "educ + I(a + b) + I(c & d)")
    assert found.log_likelihood == pytest.approx(expected.log_likelihood, abs=1e-6)


def test_a_category_alone_is_a_set_of_groups_and_unused_ones_do_not_count():
    kids = WOMEN.kidsge6.clip(upper=2)
    dummies = fit(WOMEN.assign(kids=kids.astype("int8")), "educ + C(kids)").params
    groups = fit(WOMEN.assign(kids=pd.Categorical(kids, range(-1, 9))), "educ + kids").params
    assert "wage: C(kids)[T.2]" in dummies and "wage: kids[T.2]" in groups
    assert_allclose(groups, dummies)


@pytest.mark.parametrize("term", ["kids", "C(kids)", "Q('kids')", "C(kids, Treatment)"])
def test_a_categorys_first_group_is_the_reference(term):
    kids = pd.Categorical(WOMEN.kidsge6.clip(upper=2), [2, 0, 1])
    names = fit(WOMEN.assign(kids=kids), f"educ + {term}").params.index
    assert names.str.extract(r"\[T\.(.*)\]")[0].dropna().tolist() == ["0", "1"]


@pytest.mark.parametrize("terms", ["a + b + total", "I(a/3) + I(b/3) + I(total/3)"])
def test_a_sum_stored_in_32_bits_is_still_a_sum(terms):
    parts = pd.DataFrame({"a": WOMEN.huswage / 7, "b": WOMEN.faminc / 7000})
    table = WOMEN.join(parts.assign(total=parts.a + parts.b).astype("float32"))
    with pytest.raises(ValueError, match=r"total.* is not identified"):
        fit(table, f"educ + {terms}")
    with pytest.raises(ValueError, match=r"'total' is redundant.*'a', 'b'"):
        lifecycle.fit_probit(table.assign(works=table.hours > 0), regressors=["a", "b", "total"])


def test_a_budget_in_another_order_is_refused(fitted):
    usual, other = Budget(base=INCOME), Budget(base=INCOME.sort_values())
    calls = [
        lambda: fitted.predict(other),
        lambda: fitted.predict(Budget(base=1).with_credit(maximum=INCOME.abs()[::-1], **CREDIT)),
        lambda: fitted.predict(taxes.us_1975(other_income=9000, children=WOMEN.kidslt6[::-1])),
        lambda: taxes.reform(fitted.tastes, usual, other, **fitted.draw(1)),
        lambda: taxes.best_hours(fitted.tastes, other.smoothed(1), wage=WOMEN.educ, log_taste=9),
    ]
    for call in calls:
        with pytest.raises(ValueError, match="the same labels in another order"):
            call()


def test_labels_that_say_nothing_of_the_pairs_leave_them_by_position():
    table = pd.DataFrame({"from0": 0, "from1": [10, 20], "rate0": 0, "rate1": [0.5, 0.25]}, [7, 9])
    budget = Budget(
        base=pd.Series([1, 2]),
        thresholds=table.filter(like="from"),
        rates=table.filter(like="rate"),
    )
    assert budget.consumption(40).tolist() == [26, 37]


def test_a_budget_for_other_people_is_refused(fitted):
    with pytest.raises(ValueError, match="other labels: one has 1000 where the other has 0"):
        fitted.predict(Budget(base=INCOME.set_axis(INCOME.index + 1000)))


CREDIT = {"start": 0, "withdrawal": 0}


def test_those_with_nothing_else_to_live_on_all_work(fitted):
    for base in (0, -10):
        assert_allclose(fitted.predict(Budget(base=base)).working, 1)
        chance = taxes.participation(
            fitted.tastes, Budget(base=base), wage=1, wage_sd=2, taste_mean=-60, taste_sd=1
        )
        assert chance == pytest.approx(1)
    with pytest.raises(ValueError, match="cannot rise above subsistence"):
        fitted.predict(Budget(base=-20_000))


def test_with_next_to_nothing_the_prediction_is_that_of_simulated_people(fitted):
    budget = Budget(base=0.01)
    works = taxes.best_hours(fitted.tastes, budget, **fitted.draw(8)) > 0
    assert fitted.predict(budget).working.mean() == pytest.approx(works.mean(), abs=0.01)


@pytest.mark.parametrize("dtype", [float, "Float64", object])
def test_a_missing_base_is_named_by_its_label(dtype):
    base = INCOME.astype(dtype).set_axis(WOMEN.index + 1000).mask(WOMEN.index == 5)
    with pytest.raises(ValueError, match=r"base has a missing or infinite entry in row 1005\."):
        Budget(base=base)


def test_a_masked_entry_is_missing():
    with pytest.raises(ValueError, match="missing or infinite entry in row 1"):
        Budget(base=np.ma.masked_equal([5, -9, 7], -9))


def test_wages_in_cents_beside_income_in_dollars_are_named():
    with pytest.raises(ValueError, match="units look mixed"):
        fit(WOMEN.assign(wage=100 * WOMEN.wage))


def test_a_fit_that_succeeds_with_such_amounts_says_so(fitted):
    assert "same money" in repr(fit(budget=Budget(base=100 * INCOME)))
    assert "same money" not in repr(fitted)


@pytest.mark.parametrize("dtype", ["int64", "float32"])
def test_a_year_and_its_square_give_the_estimates_from_a_centered_year(dtype):
    def estimates(year):
        table = SURVEY.assign(t=year, square=year**2).astype({"t": dtype, "square": dtype})
        probit = lifecycle.fit_probit(table, regressors=["husband", "commute", "t", "square"])
        tastes = ["kids", "t", "square"]
        mrs = lifecycle.fit_mrs(table, cells=["market", "year"], tastes=tastes, selection=probit)
        euler = lifecycle.fit_euler(mrs, instruments={"rate": [1]}, shifters=["kids"])
        slopes = [probit.params.square, probit.se.square, *mrs.params[["theta", "phi", "square"]]]
        return [*slopes, euler.params.gamma]

    assert_allclose(estimates(SURVEY.year), estimates(SURVEY.year - 2005), rtol=1e-6)


def test_so_do_a_year_of_birth_and_its_powers_in_a_formula():
    born, centered = (
        fit(WOMEN.assign(t=start - WOMEN.age), "educ + t + I(t**2) + I(t**3)")
        for start in (1975, 42)
    )
    assert_allclose(born.params.iloc[:5], centered.params.iloc[:5], rtol=1e-5)
    assert_allclose(born.se.iloc[:5], centered.se.iloc[:5], rtol=1e-3)


@pytest.mark.parametrize("convert", [np.exp, lambda rate: 400 * rate])
def test_a_gross_or_percentage_rate_is_refused(convert):
    mrs = lifecycle.fit_mrs(SURVEY.assign(rate=convert(SURVEY.rate)), cells=["market", "year"])
    with pytest.raises(ValueError, match=r"write 1% as 0\.01"):
        lifecycle.fit_euler(mrs, instruments={"rate": [1]})
