"""The US federal taxes on a married woman's earnings in 1975."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from labormacro._arguments import nonnegative_array
from labormacro._labels import require_same_labels
from labormacro.data._shipped import FOLDER
from labormacro.taxes._budget import Budget


def us_1975(*, other_income: ArrayLike, children: ArrayLike) -> Budget:
    """The budget of a second earner on a joint return, in dollars a year.

    It has the brackets, exemptions, standard deduction, credit for each person and earned income
    credit, and the employee's payroll tax on her own earnings. All income counts as earned, so the
    top rate is 50%. State taxes, itemized deductions and the payroll tax on ``other_income`` are
    left out.

    >>> budget = us_1975(other_income=20_000, children=2)
    >>> float(budget.marginal_rate(0).round(4))  # the 25% bracket, and 5.85% of payroll tax
    0.3085
    """
    law = pd.read_csv(FOLDER / "us_tax_1975.csv", index_col="item")["value"]
    labels = require_same_labels(other_income=other_income, children=children)
    kids = nonnegative_array("children", children)
    heads = 2 + kids[..., None]
    brackets = law.filter(like="rate_from_")
    brackets = brackets[brackets <= law.top_rate_on_earnings]
    edges = brackets.index.str.removeprefix("rate_from_").to_numpy(dtype=float)

    # Taxable income and the tax on it are piecewise linear, so each can be inverted at its kinks.
    far = 1e9
    bends = np.r_[0, law[["deduction_floor", "deduction_ceiling"]] / law.deduction_share, far]
    deducted = bends - (law.deduction_share * bends).clip(
        law.deduction_floor, law.deduction_ceiling
    )
    taxable = np.r_[edges, far]
    owed = np.r_[0, np.cumsum(np.diff(taxable) * brackets)]
    credit = law.credit_per_person * heads
    turns = np.concatenate([edges + 0 * heads, np.interp(credit, owed, taxable)], axis=-1)
    starts = np.interp(turns + law.exemption * heads, deducted, bends)
    starts = np.sort(np.concatenate([starts, bends[1:3] + 0 * heads], axis=-1), axis=-1)

    just_above = starts + 1e-4
    slope = np.where((bends[1] < just_above) & (just_above < bends[2]), 1 - law.deduction_share, 1)
    base = np.interp(just_above, bends, deducted) - law.exemption * heads
    bracket = brackets.to_numpy()[np.searchsorted(edges, base) - 1]
    rates = slope * bracket * (np.interp(base, taxable, owed) > credit)
    family = Budget(base=0)._changed(starts=starts, jumps=np.diff(rates, prepend=0), labels=labels)
    family = family.with_credit(
        phase_in=law.eitc_phase_in,
        maximum=law.eitc_maximum * (kids > 0),
        start=law.eitc_start,
        withdrawal=law.eitc_withdrawal,
    )
    return family._after(other_income)._with_tax(
        thresholds=[0, law.payroll_cap], rates=[law.payroll_rate, 0]
    )
