"""Two distributions side by side, each with its fair region."""

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike
from plotly.subplots import make_subplots

from fairness_core.analysis.preference import ordered_pair
from fairness_core.charts import style
from fairness_core.formatting import number

NAMES = ("A", "B")


def pair_chart(first: ArrayLike, second: ArrayLike, delta: float) -> go.Figure:
    """A bar a person, worst-off first, on one scale."""
    figure = make_subplots(cols=2, shared_yaxes=True, horizontal_spacing=0.05)
    for column, row in enumerate(ordered_pair(first, second), start=1):
        left, right, floor = 0.5, len(row) + 0.5, row[0]
        band = go.Scatter(
            x=[left, right, right, left, left],
            y=[floor, floor, floor + delta, floor + delta, floor],
            name="Fair region: within Δ of the worst-off",
            mode="lines",
            fill="toself",
            fillcolor=style.FAIR_BAND,
            line={"width": 0},
            legendgroup="fair",
            showlegend=column == 1,
            hoverinfo="skip",
        )
        bars = go.Bar(
            x=np.arange(1, len(row) + 1),
            y=row,
            text=[number(value) for value in row],
            textposition="outside",
            cliponaxis=False,
            zorder=1,
            width=0.55,
            marker_color=style.NEUTRAL,
            showlegend=False,
            hovertemplate="Utility: %{text}<extra></extra>",
        )
        figure.add_traces([band, bars], rows=1, cols=column)
        title = f"<b>{NAMES[column - 1]}</b>, worst-off first"
        figure.update_xaxes(title=title, range=[left, right], showticklabels=False, col=column)
    figure.update_yaxes(title="Utility", col=1)
    return style.styled(figure, 230)
