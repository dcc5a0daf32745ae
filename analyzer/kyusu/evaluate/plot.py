"""Draw a learning curve."""

import importlib.util
from pathlib import Path

from kyusu.atomic import write_atomically
from kyusu.errors import OptionError, StrPath
from kyusu.evaluate.folds import LearningCurve


def check_plot(path: StrPath) -> str:
    """Return the image format that `path` asks for. Call it before any training."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in ("png", "svg"):
        raise OptionError(f"the name of a plot must end in .png or .svg, unlike {path}")
    if importlib.util.find_spec("matplotlib") is None:
        raise OptionError("a plot needs matplotlib; run: pip install 'kyusu[plot]'")
    return format


def plot_curve(curve: LearningCurve, path: StrPath) -> None:
    format = check_plot(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    sizes = [n_words for n_words, _ in curve.points]
    series = curve.series()
    for name, values in series.items():
        # Segmentation of given tokens would only flatten the other lines.
        if len(series) == 1 or name != "segmentation" or min(values) < 100:
            axes.plot(sizes, values, marker="o", label=name)
    axes.set(xscale="log", xlabel="training words", ylabel="F or accuracy (%)")
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    with write_atomically(path) as stream, rc_context({"svg.hashsalt": "kyusu"}):
        figure.savefig(stream, format=format, dpi=150, metadata={"Date": None})
