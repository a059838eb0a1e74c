"""A survey's hours, wages, budgets and regressors, checked."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from patsy import PatsyError

from labormacro._arguments import Array, floats, listed, named_rows, number, one_of
from labormacro._columns import require_columns, survey_weights
from labormacro._formulas import regressors
from labormacro._labels import require_equal
from labormacro._rank import first_dependent
from labormacro.taxes._budget import Budget


@dataclass(frozen=True, kw_only=True, eq=False)
class Survey:
    labels: pd.Index
    hours: Array
    wage: Array
    """NaN for everyone who does not work, whatever the data say."""
    budget: Budget
    wage_terms: pd.DataFrame
    taste_terms: pd.DataFrame
    max_hours: float
    subsistence: float
    weights: Array
    """How many people each row stands for."""
    weights_name: str | None

    def odd_money(self) -> str:
        """A sentence, if earnings and other income are so far apart that their units may differ."""
        works = self.hours > 0
        earnings = np.median((self.wage * self.hours)[works])
        base = np.median(self.budget._base[works])
        if base <= 0 or 1 / 30 < earnings / base < 10:
            return ""
        return (
            f"A typical worker earns {earnings:,.6g} as wage times hours, against {base:,.6g} as "
            "the budget's base. Check that both are in the same money and for the same period, "
            "such as dollars a year, and not cents or thousands."
        )

    def rows(self, which: Any) -> "Survey":
        return replace(
            self,
            labels=self.labels[which],
            hours=self.hours[which],
            weights=self.weights[which],
            wage=self.wage[which],
            budget=self.budget._for(which, len(self.hours)),
            wage_terms=self.wage_terms.iloc[which],
            taste_terms=self.taste_terms.iloc[which],
        )


def require_own_budget(budget: Budget, labels: pd.Index) -> None:
    """One budget for each of these rows, in their order, or one for all."""
    if not isinstance(budget, Budget):
        raise ValueError(f"budget must be a Budget, not a {type(budget).__name__}.")
    if budget._base.size not in (1, len(labels)):
        raise ValueError(
            f"budget is for {budget._base.size} people, and data has {len(labels)} rows."
        )
    if budget._labels is not None:
        require_equal("budget", budget._labels, "data", labels)


def read_survey(
    data: pd.DataFrame,
    hours: str,
    wage: str,
    budget: Budget,
    max_hours: float,
    subsistence: float,
    noisy: bool,
    weights: str | None = None,
) -> Survey:
    if not isinstance(data, pd.DataFrame):
        raise ValueError(f"data must be a DataFrame, not a {type(data).__name__}.")
    require_own_budget(budget, data.index)
    people = survey_weights(data, weights)
    top, least = number("max_hours", max_hours, above=0), number("subsistence", subsistence)
    (h, taste_terms, taste_steps) = _formula("hours", hours, data)
    (w, wage_terms, wage_steps) = _formula("wage", wage, data)
    works, paid = h > 0, (w > 0) & (w < np.inf)
    budget = budget._for(slice(None), len(data))
    consumption = budget._evaluate(np.where(works & paid & (h < np.inf), w * h, 0))[0]
    faults = {
        "Hours are missing": np.isnan(h),
        "Hours are negative": h < 0,
        f"Hours are at or above max_hours={top:g}": h >= (np.inf if noisy else top),
        "A worker has no positive wage": works & ~paid,
        f"Consumption is not above subsistence={least:g}": (consumption <= least) & (paid | ~works),
    }
    advice = " Check that wages are in levels and tax rates are shares; then mend the rows."
    if found := [
        f"{text} in {named_rows(data.index, at)}." for text, at in faults.items() if at.any()
    ]:
        raise ValueError(" ".join(found) + advice)
    workers = works & (people > 0)
    if workers.sum() < 2 * (needed := 5 + wage_terms.shape[1] + taste_terms.shape[1]):
        raise ValueError(f"Only {workers.sum()} people work, too few for {needed} parameters.")
    _require_independent("wage", wage_terms, wage_steps, workers)
    _require_independent("hours", taste_terms, taste_steps, workers)
    shifters, movers = (terms.to_numpy()[people > 0, 1:] for terms in (taste_terms, wage_terms))
    if all(
        first_dependent(np.c_[shifters, mover], np.r_[taste_steps[1:], step])
        for mover, step in zip(movers.T, wage_steps[1:], strict=True)
    ):
        raise ValueError(
            "The model is not identified: every regressor for the wage also shifts tastes, so "
            "nothing shows how hours answer the wage. Leave one out of the formula for hours."
        )
    return Survey(
        labels=data.index,
        hours=h,
        wage=np.where(works, w, np.nan),
        budget=budget,
        wage_terms=wage_terms,
        taste_terms=taste_terms,
        max_hours=top,
        subsistence=least,
        weights=people,
        weights_name=weights,
    )


def _formula(name: str, formula: str, data: pd.DataFrame) -> tuple[Array, pd.DataFrame, Array]:
    """The left side, the regressors with the intercept first, and their rounding."""
    left, tilde, right = str(formula).partition("~")
    if not tilde:
        raise ValueError(f"{name}={formula!r} must be a formula, such as '{name} ~ age + educ'.")
    one_of(f"The left side of {name}", left.strip(), data.columns)
    require_columns(data, [left.strip()])
    try:
        if (outcome := floats(data[left.strip()])) is None:  # perhaps numbers stored as text
            outcome = data[left.strip()].to_numpy(dtype=float, na_value=np.nan)
        terms, steps = regressors(right, data)
    except (PatsyError, SyntaxError, TypeError, ValueError) as error:
        raise ValueError(f"{name}={formula!r} cannot be evaluated: {error}") from None
    if "Intercept" not in terms:
        raise ValueError(f"{name}={formula!r} needs an intercept, which absorbs the units.")
    return outcome, terms, steps


def _require_independent(name: str, terms: pd.DataFrame, steps: Array, workers: Any) -> None:
    if found := first_dependent(terms.to_numpy()[workers, 1:], steps[1:]):
        names = terms.columns[1:]
        partners = listed(names[found.partners]) or "the intercept"
        raise ValueError(
            f"In the formula for {name}, {names[found.column]!r} is not identified: among workers "
            f"it is a linear function of {partners}, to within rounding. Drop it."
        )
