"""A slider over pre-drawn figures.

ipywidgets needs a running kernel, Plotly adds megabytes to a page, and Matplotlib's animations
fetch styles from the network. Images behind a range input work offline and anywhere.
"""

from base64 import b64encode
from collections.abc import Callable, Iterable, Sized
from dataclasses import dataclass
from html import escape
from io import BytesIO
from itertools import islice
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

_DPI = 150
_MOST_FRAMES = 101

# An inline handler needs no ids, so any number of sliders can share a page.
_SHOW_FRAME = (
    "const box = this.closest('.labormacro-slider'), frames = box.querySelectorAll('img');"
    "frames.forEach((frame, i) => frame.style.display = i == this.value ? 'block' : 'none');"
    "const text = frames[this.value].dataset.value;"
    "box.querySelector('output').textContent = text;"
    "this.setAttribute('aria-valuetext', text);"
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Slider:
    """What :func:`slider` returns. Where HTML cannot be shown, the opening frame stands in.

    >>> slider(lambda size: plt.figure(figsize=(size, size)), [1, 2], label="Inches", alt="Blank.")
    <Slider: display it in a notebook>
    """

    _html: str
    _png: bytes

    def _repr_html_(self) -> str:
        return self._html

    def _repr_png_(self) -> bytes:
        return self._png

    def __repr__(self) -> str:
        return "<Slider: display it in a notebook>"


def slider(
    draw: Callable[[Any], Figure],
    values: Iterable[Any],
    *,
    label: str,
    alt: str,
    start: Any = None,
) -> Slider:
    """Draw a figure for each of ``values``, and let the reader slide through them.

    Parameters
    ----------
    draw
        Takes one value and returns a Matplotlib figure. Fix the axis limits, so that only
        the lesson moves.
    label
        The name of the quantity that the slider sets.
    alt
        What the figures show, for readers who cannot see them.
    start
        The value shown first; by default, the first of ``values``.

    Examples
    --------
    >>> def draw(rho):
    ...     figure, axes = plt.subplots()
    ...     axes.plot([rho**k for k in range(10)])
    ...     return figure
    >>> slider(draw, [0.5, 0.9], label="Persistence", alt="Decay slows as persistence rises.")
    <Slider: display it in a notebook>
    """
    size = len(values) if isinstance(values, Sized) else None
    values = list(islice(values, _MOST_FRAMES + 1))
    if not 2 <= len(values) <= _MOST_FRAMES:
        raise ValueError(
            f"values has {size or len(values)} entries. Give 2 to {_MOST_FRAMES}: each is an image."
        )
    if not (label.strip() and alt.strip()):
        raise ValueError(f"label={label!r}, alt={alt!r}: both need text, for screen readers.")
    texts = [_text(value) for value in values]
    if start is not None and _text(start) not in texts:
        raise ValueError(f"start={start!r} is not among values. Choose from {', '.join(texts)}.")
    first = 0 if start is None else texts.index(_text(start))

    frames, png = [], b""
    for index, (value, text) in enumerate(zip(values, texts, strict=True)):
        figure = draw(value)
        if not isinstance(figure, Figure):
            raise ValueError(f"draw({text}) returned {figure!r}. Return the Matplotlib figure.")
        webp = b64encode(_encode(figure, "webp")).decode()
        if index == first:
            png = _encode(figure, "png")
        plt.close(figure)
        frames.append(
            f'<img src="data:image/webp;base64,{webp}" data-value="{escape(text)}" '
            f'alt="{escape(f"{alt} {label}: {text}.")}" '
            f'style="display:{"block" if index == first else "none"};width:100%">'
        )
    shown = escape(texts[first])
    html = (
        '<div class="labormacro-slider tex2jax_ignore" style="max-width:640px">'
        f"{''.join(frames)}"
        f'<label style="display:block">{escape(label)}: <output>{shown}</output>'
        f'<input type="range" min="0" max="{len(values) - 1}" value="{first}" autocomplete="off" '
        f'aria-label="{escape(label)}" aria-valuetext="{shown}" '
        f'style="display:block;width:100%" oninput="{escape(_SHOW_FRAME)}"></label></div>'
    )
    return Slider(_html=html, _png=png)


def _text(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _encode(figure: Figure, image_format: str) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format=image_format, dpi=_DPI)
    return buffer.getvalue()
