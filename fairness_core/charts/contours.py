"""A welfare function seen from above, as lines of equal score."""

import numpy as np
import plotly.graph_objects as go

from fairness_core.analysis.two_person import FeasibleSet
from fairness_core.charts import style
from fairness_core.charts.landscapes import (
    HIGHEST_UTILITY,
    Landscape,
    Region,
    hover_text,
    landmarks,
    two_people,
)
from fairness_core.charts.mesh import as_path, square_grid
from fairness_core.formatting import number

HEIGHT = 420
_LABEL_ROOM = 0.6
_CLEAR = "rgba(0, 0, 0, 0)"


def contour_chart(landscape: Landscape) -> go.Figure:
    """Labelled contours on equally scaled axes, with the score under the pointer."""
    figure = go.Figure(_hover_layer(landscape))
    if landscape.region:
        figure.add_trace(_region(landscape.region))
    figure.add_traces(
        [_lines(landscape.contours(), "Equal score", style.NEUTRAL, 1.5), _labels(landscape)]
    )
    axis = {
        "range": [0, HIGHEST_UTILITY],
        "dtick": 2,
        "constrain": "domain",
        "showgrid": False,
        "zeroline": False,
        "showline": True,
        "mirror": True,
        "linecolor": style.NEUTRAL,
    }
    across, up = (f"{title}’s utility" for title in landscape.axis_titles)
    figure.update_xaxes(title=across, constraintoward="left", **axis)
    figure.update_yaxes(title=up, scaleanchor="x", scaleratio=1, constraintoward="top", **axis)
    return style.styled(figure, HEIGHT).update_layout(
        showlegend=True, legend={"traceorder": "normal", "y": 1.02}, margin_pad=0
    )


def optimum_chart(feasible: FeasibleSet, delta: float) -> go.Figure:
    """Figure 1: the contours over a feasible set, and the highest one that touches it."""
    landscape = two_people(delta)
    figure = contour_chart(landscape)
    x, y = feasible.edge().T
    figure.add_scatter(
        x=x,
        y=y,
        name="Affordable",
        mode="lines",
        fill="tozeroy",
        fillcolor=style.FAINT,
        line={"color": style.NEUTRAL, "width": 3},
        hoverinfo="skip",
    )
    best = landscape.mesh.contour(float(landscape.score(feasible.optimum(delta))))
    figure.add_trace(
        _lines([best], "Best score in reach", style.FUNDED, 3).update(showlegend=False)
    )
    for mark in landmarks(feasible, delta):
        figure.add_scatter(
            x=mark.point[:1],
            y=mark.point[1:],
            customdata=[float(landscape.score(mark.point))],
            name=mark.name,
            mode="markers",
            marker={"color": mark.colour, "symbol": mark.symbol, "size": mark.size},
            marker_line={"color": mark.colour, "width": 3},
            cliponaxis=False,
            hovertemplate=f"<b>{mark.name}</b><br>"
            + hover_text([*landscape.axis_titles, "Score"], ("x", "y", "customdata")),
        )
    return figure


def _hover_layer(landscape: Landscape) -> go.Heatmap:
    grid = square_grid(landscape.lowest, HIGHEST_UTILITY, 0.1)
    return go.Heatmap(
        x=grid[0, :, 0],
        y=grid[:, 0, 1],
        z=landscape.score(grid).round(9),
        colorscale=[_CLEAR, _CLEAR],
        showscale=False,
        hovertemplate=hover_text([*landscape.axis_titles, "Score"]),
    )


def _region(region: Region) -> go.Scatter:
    x, y = np.vstack([region.corners, region.corners[:1]]).T
    return go.Scatter(
        x=x,
        y=y,
        name=region.name,
        mode="lines",
        fill="toself" if region.shaded else None,
        fillcolor=style.FAIR_BAND,
        line={"color": style.FAIR, "width": 2, "dash": "dash"},
        hoverinfo="skip",
    )


def _lines(lines: list[np.ndarray], name: str, colour: str, width: float) -> go.Scatter:
    x, y, _ = as_path(lines)
    return go.Scatter(
        x=x, y=y, name=name, mode="lines", line={"color": colour, "width": width}, hoverinfo="skip"
    )


def _labels(landscape: Landscape) -> go.Scatter:
    """Each contour's score, just past where it crosses the diagonal."""
    x, y, score = landscape.mesh.points.T
    spots = np.interp(landscape.levels, score[x == y], x[x == y])
    fits = (spots > 0) & (spots < HIGHEST_UTILITY - _LABEL_ROOM)
    if (np.diff(spots) < _LABEL_ROOM).any():
        fits &= landscape.levels % (2 * landscape.spacing) == 0
    return go.Scatter(
        x=spots[fits],
        y=spots[fits],
        text=[number(level, digits=2) for level in landscape.levels[fits]],
        name="Scores",
        # An unseen marker holds the text clear of its line.
        mode="markers+text",
        marker={"color": _CLEAR, "size": 3},
        textposition="top right",
        textfont={"size": 12},
        showlegend=False,
        hoverinfo="skip",
    )
