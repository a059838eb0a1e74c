"""Consumption as a function of earnings."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from labormacro._arguments import Array, finite_array, nonnegative_array, number
from labormacro._display import Tabular
from labormacro._labels import require_same_labels


class Budget(Tabular):
    """What each level of earnings leaves to consume, for one person or for many.

    It is :math:`c = y + wn - T(wn)`, where the tax :math:`T` is piecewise linear and :math:`y` is
    ``base``.

    Parameters
    ----------
    base
        Consumption at zero earnings; for many people, one value each.
    thresholds, rates
        The earnings at which each marginal tax rate starts, from zero up, and the rates as
        shares. A rate may be negative, or one and more. For many people, a row each.

    Notes
    -----
    A budget remembers the labels of pandas inputs, and is refused beside people in another order.

    Examples
    --------
    >>> budget = Budget(base=10_000, thresholds=[0, 4_000, 9_000], rates=[0, 0.25, 0.45])
    >>> budget.consumption([4_000, 10_000])
    array([14000., 18300.])
    """

    def __init__(self, *, base: ArrayLike, thresholds: ArrayLike = (0,), rates: ArrayLike = (0,)):
        starts, levels = finite_array("thresholds", thresholds), finite_array("rates", rates)
        if not (starts.ndim and levels.ndim and starts.shape[-1] == levels.shape[-1] > 0):
            raise ValueError(
                f"thresholds has shape {starts.shape} and rates {levels.shape}. Give lists with "
                "one rate for each threshold."
            )
        wrong = (starts[..., 0] != 0) | (np.diff(starts) <= 0).any(axis=-1)
        if wrong.any():
            rows = thresholds.index if isinstance(thresholds, pd.DataFrame) else range(wrong.size)
            which = f"in rows {pd.Index(rows)[wrong][:10].tolist()} " if wrong.ndim else ""
            raise ValueError(
                f"thresholds={starts[wrong][0].tolist()} {which}must start at 0 and be sorted, "
                "with no repeats."
            )
        self._set(finite_array("base", base), levels[..., 0], starts[..., 1:], np.diff(levels), 0)
        require_same_labels(thresholds=thresholds, rates=rates)
        tables = {"thresholds": thresholds, "rates": rates}
        rows = {name: x.index for name, x in tables.items() if isinstance(x, pd.DataFrame)}
        self._labels = require_same_labels(base=base, **rows)

    def _set(self, base: Array, rate: Array, starts: Array, jumps: Array, scale: float) -> "Budget":
        """The first rate, and where and by how much it changes. A change may lie below zero."""
        shapes = base.shape, rate.shape, starts.shape[:-1], jumps.shape[:-1]
        if len(people := set(shapes) - {(), (1,)}) > 1 or any(len(shape) > 1 for shape in shapes):
            raise ValueError(f"The budget's parts are for different people: {sorted(people)}.")
        shape = np.broadcast_shapes(*shapes)
        self._base, self._rate = np.broadcast_to(base, shape), np.broadcast_to(rate, shape)
        self._starts = np.broadcast_to(starts, (*shape, starts.shape[-1]))
        self._jumps, self._scale = np.broadcast_to(jumps, self._starts.shape), scale
        return self

    def _changed(self, **parts: Any) -> "Budget":
        names = ("base", "rate", "starts", "jumps", "scale")
        new = object.__new__(Budget)._set(*(parts.get(x, getattr(self, f"_{x}")) for x in names))
        new._labels = parts.get("labels", self._labels)
        return new

    def _plus(self, base: Array, rate: Array, starts: Array, jumps: Array) -> "Budget":
        other = self._changed(base=self._base + 0 * base, starts=starts, jumps=jumps, rate=rate)
        mine = self._changed(base=other._base)
        return self._changed(
            base=self._base + base,
            rate=self._rate + rate,
            starts=np.concatenate([mine._starts, other._starts], axis=-1),
            jumps=np.concatenate([mine._jumps, other._jumps], axis=-1),
        )

    @property
    def base(self) -> Array:
        """Consumption at zero earnings."""
        return self._base.copy()[()]

    def _with_tax(self, *, thresholds: ArrayLike, rates: ArrayLike) -> "Budget":
        """This budget, less a further tax on earnings."""
        tax = Budget(base=0, thresholds=thresholds, rates=rates)
        return self._plus(tax._base, tax._rate, tax._starts, tax._jumps)

    def with_credit(
        self,
        *,
        maximum: ArrayLike,
        start: ArrayLike,
        withdrawal: ArrayLike,
        phase_in: ArrayLike | None = None,
    ) -> "Budget":
        """This budget, plus a payment that is withdrawn at a rate once earnings pass ``start``.

        With ``phase_in`` it is an in-work credit, which grows from nothing at that rate up to
        its ``maximum``. Without, it is a benefit that is paid in full at zero earnings.

        >>> credit = dict(phase_in=0.4, maximum=400, start=2_000, withdrawal=0.2)
        >>> Budget(base=0).with_credit(**credit).consumption([500, 1_500, 3_000, 5_000])
        array([ 700., 1900., 3200., 5000.])
        """
        given = {"maximum": maximum, "start": start, "withdrawal": withdrawal}
        given["phase_in"] = 0 if phase_in is None else phase_in
        labeled = self._changed(labels=require_same_labels(budget=self._labels, **given))
        most, begin, out, up = np.broadcast_arrays(*(nonnegative_array(*x) for x in given.items()))
        out, up = out * (most > 0), up * (most > 0)
        full = most / np.where(up > 0, up, np.inf)
        if (full > begin * (1 + 1e-3)).any():
            raise ValueError("start is below maximum / phase_in, where the credit first peaks.")
        end = begin + most / np.where(out > 0, out, np.inf)
        starts, jumps = np.stack([full, begin, end], -1), np.stack([up, out, -out], -1)
        if phase_in is None:
            return labeled._plus(most, 0 * up, starts[..., 1:], jumps[..., 1:])
        return labeled._plus(0 * most, -up, starts, jumps * (up > 0)[..., None])

    def _after(self, other_income: ArrayLike) -> "Budget":
        """The budget of someone whose earnings are taxed on top of ``other_income``."""
        income = finite_array("other_income", other_income)
        base = self._evaluate(np.maximum(income, 0))[0] + np.minimum(income, 0)
        labels = require_same_labels(budget=self._labels, other_income=other_income)
        return self._changed(base=base, starts=self._starts - income[..., None], labels=labels)

    def smoothed(self, scale: float) -> "Budget":
        """With each jump in the rate spread along a logistic curve, mostly within ``3 * scale``."""
        return self._changed(scale=number("scale", scale, at_least=0))

    def consumption(self, earnings: ArrayLike) -> Array:
        """Consumption at these earnings. People run along the last axis."""
        require_same_labels(budget=self._labels, earnings=earnings)
        return self._evaluate(nonnegative_array("earnings", earnings))[0]

    def marginal_rate(self, earnings: ArrayLike) -> Array:
        """The tax on the next unit earned."""
        require_same_labels(budget=self._labels, earnings=earnings)
        return self._evaluate(nonnegative_array("earnings", earnings))[1]

    def _evaluate(self, earnings: Array) -> tuple[Array, Array, Array]:
        """Consumption, the marginal rate, and the rate's derivative."""
        try:
            consumption = self._base + (1 - self._rate) * earnings
        except ValueError:
            raise ValueError(
                f"The budget is for {self._base.size} people, but the other inputs have the shape "
                f"{np.shape(earnings)}. People run along the last axis."
            ) from None
        rate, bend, s = self._rate + 0 * consumption, 0 * consumption, self._scale
        for start, jump in zip(self._starts.T, self._jumps.T, strict=True):
            if s:
                share = expit((earnings - start) / s)
                ramp = s * (np.logaddexp(0, (earnings - start) / s) - np.logaddexp(0, -start / s))
                bend = bend + jump * share * (1 - share) / s
            else:
                share = earnings >= start
                ramp = np.maximum(earnings - np.maximum(start, 0), 0)
            consumption, rate = consumption - jump * ramp, rate + jump * share
        return consumption, rate, bend

    def _for(self, rows: Any, people: int) -> "Budget":
        """The budgets of some of ``people``."""
        everyone = self._changed(base=np.broadcast_to(self._base, people), labels=None)
        return everyone._changed(
            **{x: getattr(everyone, f"_{x}")[rows] for x in ("base", "rate", "starts", "jumps")}
        )

    def _kinks(self) -> tuple[Array, Array]:
        """One person's thresholds above zero, and the net change of the rate at each."""
        starts, place = np.unique(self._starts, return_inverse=True)
        jumps = np.bincount(place, self._jumps, len(starts)).astype(float)
        real = (starts > 0) & (abs(jumps) > 1e-12)
        return starts[real], jumps[real]

    def to_frame(self) -> pd.DataFrame:
        first = self._for(0, self._base.size)
        earnings = np.r_[0, first._kinks()[0]]
        consumption, rate, _ = first._evaluate(earnings)
        return pd.DataFrame({"earnings": earnings, "consumption": consumption, "rate": rate})

    def _note(self) -> str:
        whose = f"The first of {self._base.size} budgets" if self._base.size > 1 else "The budget"
        return (
            f"{whose}, at each threshold{f', smoothed by {self._scale:g}' if self._scale else ''}."
        )
