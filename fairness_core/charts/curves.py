"""Worst-off and mean utility as Δ changes."""

from collections.abc import Mapping, Sequence
from functools import partial
from operator import attrgetter

import numpy as np
import plotly.graph_objects as go

from fairness_core.charts import style
from fairness_core.formatting import exact
from fairness_core.outcome import Outcome

_PANELS = (
    ("worst_off", "Worst-off", style.WORST_OFF, "", (0, 0.45)),
    ("mean", "Mean", style.MEAN, "2", (0.55, 1)),
)


def delta_curves(
    swept: Sequence[Outcome],
    current: Outcome,
    unit: str,
    top: float,
    others: Mapping[str, Sequence[Outcome]] | None = None,
    height: int = 300,
) -> go.Figure:
    """Two step charts from Δ = 0 to `top`. `others` maps a rule's label to its outcomes."""
    points = sorted(
        [current, *(o for o in swept if o.delta != current.delta)], key=attrgetter("delta")
    )
    unproven = [outcome for outcome in points if not outcome.proven_optimal]
    traces, shapes, notes = [], [], []
    layout: dict[str, object] = {}
    right = max(top, current.delta)
    for measure, title, colour, axis, domain in _PANELS:
        trace = partial(_trace, measure, axis)
        for position, (label, outcomes) in enumerate((others or {}).items()):
            dash = style.DASHES[position % len(style.DASHES)]
            line = {"shape": "hv", "color": style.OTHER, "dash": dash, "width": 2}
            traces.append(trace(outcomes, label, mode="lines", line=line))
            unproven_other = [outcome for outcome in outcomes if not outcome.proven_optimal]
            if unproven_other:
                marker = {"symbol": "x-thin-open", "size": 8, "color": style.OTHER}
                traces.append(trace(unproven_other, "Not proven", mode="markers", marker=marker))
        line = {"shape": "hv", "color": colour, "width": 3}
        traces.append(trace(points, title, mode="lines", line=line, showlegend=False))
        marker = {"size": 13, "color": colour}
        traces.append(trace([current], "This Δ", mode="markers", marker=marker, showlegend=False))
        if unproven:
            marker = {"symbol": "x", "size": 9, "color": style.NEUTRAL}
            traces.append(trace(unproven, "Not proven optimal", mode="markers", marker=marker))

        layout[f"xaxis{axis}"] = {
            "domain": domain,
            "anchor": f"y{axis}",
            "range": [-0.02 * right, 1.02 * right],
            "title": {"text": style.literal(f"Δ ({unit})" if unit else "Δ"), "standoff": 8},
        }
        layout[f"yaxis{axis}"] = {
            "anchor": f"x{axis}",
            "title": {"text": f"<b>{title} utility</b>", "font": {"color": colour}, "standoff": 14},
            "zeroline": False,
            "tickformat": ",.7~g",
        }
        place = {"xref": f"x{axis}", "yref": "paper"}
        guide = {"color": style.NEUTRAL, "width": 1, "dash": "dot"}
        shapes.append(
            {"type": "line", "x0": current.delta, "x1": current.delta, "y0": 0, "y1": 1}
            | place
            | {"line": guide}
        )
        notes.append(
            {"x": current.delta, "y": 1, "yanchor": "bottom", "showarrow": False}
            | place
            | {"text": f"Δ = {exact(current.delta)}"}
            | {"xanchor": "right" if current.delta > 0.9 * right else "left"}
        )
    layout |= {"shapes": shapes, "annotations": notes, "legend": {"y": 1.1}}
    return style.figure_of(traces, layout, height)


def _trace(
    measure: str, axis: str, outcomes: Sequence[Outcome], name: str, **looks: object
) -> dict[str, object]:
    return {
        "type": "scatter",
        "x": np.array([outcome.delta for outcome in outcomes]),
        "y": np.array([getattr(outcome, measure) for outcome in outcomes]),
        "xaxis": f"x{axis}",
        "yaxis": f"y{axis}",
        "name": name,
        "legendgroup": name,
        "showlegend": axis == "",
        "hovertemplate": "Δ = %{x}: %{y:,.6~g}",
        **looks,
    }
