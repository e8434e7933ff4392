"""The one look of all figures."""

import io
import math
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.figure
import matplotlib.style
from cycler import cycler
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter

from .document import Figure
from .text import slug

INK = "#1f2328"
GREY = "#8c939b"
# Told apart under the common kinds of colour blindness.
PALETTE = ("#2563a8", "#d9730d", "#1a8a6a", "#a3509b", "#56a8dc", "#8a6d1f")

_SETTINGS: dict[str, Any] = {
    "text.parse_math": False,
    "text.color": INK,
    "font.size": 9,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "grid.color": "#e6e8eb",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "figure.constrained_layout.h_pad": 0.07,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "savefig.dpi": 160,
    # Without a salt, the ids within an SVG file are random.
    "svg.hashsalt": "hibp-verify",
}
_PIXELS_AN_INCH = 104
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def chart(
    name: str,
    caption: str,
    draw: Callable[[matplotlib.figure.Figure], object],
    *,
    size: tuple[float, float] = (7.0, 3.0),
    raster: bool = False,
) -> Figure:
    """Let ``draw`` fill an empty figure of ``size`` inches, and keep it as SVG, or PNG if ``raster``.

    No text is read as mathtext, so write Greek letters as themselves. Traces and dense scatters are
    smaller as rasters.
    """
    kind, metadata = ("png", {"Software": None}) if raster else ("svg", {"Date": None, "Creator": None})
    image = io.BytesIO()
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # A user's label may be in any script; the caption and the tables still show it.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = matplotlib.figure.Figure(figsize=size, layout="constrained")
        draw(figure)
        _label_log_axes(figure)
        figure.savefig(image, format=kind, metadata=metadata)
    return Figure(f"{slug(name)}.{kind}", caption, image.getvalue(), round(size[0] * _PIXELS_AN_INCH))


def _label_log_axes(figure: matplotlib.figure.Figure) -> None:
    """Matplotlib's own labels for logarithmic axes are mathtext."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), LogFormatter):
                axis.set_major_formatter(FuncFormatter(_power_of_ten))
            if isinstance(axis.get_minor_formatter(), LogFormatter):
                low, high = sorted(axis.get_view_interval())
                narrow = low > 0 and high < 10 * low
                axis.set_minor_formatter(FuncFormatter(_power_of_ten) if narrow else NullFormatter())


def _power_of_ten(value: float, _position: int | None) -> str:
    exponent = round(math.log10(value)) if value > 0 else 0
    if abs(exponent) > 2 and math.isclose(value, 10.0**exponent):
        return "10" + str(exponent).translate(_SUPERSCRIPTS)
    return f"{value:g}"
