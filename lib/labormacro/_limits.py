"""The most that a call will take on. Past it, a slip of the keyboard is likelier than a need."""

import math

from labormacro._arguments import whole_number

LIMITS = {
    **dict.fromkeys(["periods", "burn", "tries", "households"], 10_000_000),
    **dict.fromkeys(["draws", "samples", "couples", "points"], 1_000_000),
    **dict.fromkeys(["horizon", "through", "lag", "max_lag"], 1_000_000),
    **dict.fromkeys(["quarters", "savings"], 10_000),
    **dict.fromkeys(["working_quarters", "retired_quarters", "states", "starts"], 1_000),
    **dict.fromkeys(["wages", "skills", "threads", "decimals"], 1_000),
}
MOST_NUMBERS = 500_000_000
"""Held at once, which is 4 GB."""


def count(name: str, value: object, *, minimum: int) -> int:
    """A whole number from ``minimum`` up to the limit for arguments called ``name``."""
    if (found := whole_number(name, value, minimum=minimum)) > LIMITS[name]:
        raise ValueError(f"{name}={found} is above the limit of {LIMITS[name]:,}. Ask for fewer.")
    return found


def require_room(*shape: int, **counts: object) -> None:
    """Refuse ``counts`` that are each within their limit, if together they need this ``shape``."""
    if (numbers := math.prod(map(int, shape))) > MOST_NUMBERS:
        asked = " with ".join(f"{name}={value}" for name, value in counts.items())
        raise ValueError(
            f"{asked} would hold {numbers:,} numbers in memory, above the limit of "
            f"{MOST_NUMBERS:,}. Ask for fewer."
        )
