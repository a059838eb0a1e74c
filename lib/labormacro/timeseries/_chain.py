"""A trend growth rate that changes now and then."""

from typing import Any

import numpy as np
from scipy.special import ndtr

from labormacro._arguments import Array, number
from labormacro._limits import count


def chain_arrays(switch: float, states: int) -> tuple[Array, Array, Array]:
    """The grid in standard deviations, its normal probabilities, and the transition matrix."""
    if states == 1:
        return np.zeros(1), np.ones(1), np.ones((1, 1))
    grid = np.linspace(-3, 3, states)
    weights = np.diff(ndtr(np.r_[-np.inf, (grid[1:] + grid[:-1]) / 2, np.inf]))
    transition = switch * weights / (1 - weights[:, None])
    np.fill_diagonal(transition, 1 - switch)
    return grid, weights, transition


def growth_chain(*, mean: float, sd: float, switch: float, states: int = 13) -> Any:
    r"""Malin's chain for trend growth, as a QuantEcon ``MarkovChain``.

    Its values are equally spaced within three ``sd`` of the ``mean``. Each period it leaves its
    state with the probability ``switch``, for another that is drawn with normal weights:

    .. math:: \Pr(i \to j) = \text{switch} \cdot \frac{w_j}{1 - w_i}, \qquad j \neq i .

    With ``sd=0`` it has one state. QuantEcon's ``tauchen`` gives such weights, but not these moves.

    >>> chain = growth_chain(mean=0, sd=1, switch=0.1, states=3)
    >>> chain.state_values, chain.P[1].round(2)
    (array([-3.,  0.,  3.]), array([0.05, 0.9 , 0.05]))
    """
    from quantecon import MarkovChain  # slow to import, and seldom needed

    mean, sd = number("mean", mean), number("sd", sd, at_least=0)
    switch = number("switch", switch, above=0, at_most=1)
    states = count("states", states, minimum=1)
    grid, _, transition = chain_arrays(switch, states if sd else 1)
    return MarkovChain(transition, mean + sd * grid)
