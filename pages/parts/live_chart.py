"""Charts that follow the slider without being rebuilt.

`st.plotly_chart` throws a chart away and draws it twice whenever its data changes, which flickers
and is much of the wait after a move. This updates the chart in place, with Streamlit's own copy of
Plotly. If that copy cannot be reached, the page falls back on `st.plotly_chart`.
"""

from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from fairness_core.charts.style import PLOTLY_CONFIG, figure_of
from pages.parts.display import chart

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_BLANK = figure_of([], {}, height=10)
_CONFIG = PLOTLY_CONFIG | {"modeBarButtonsToRemove": ["select2d", "lasso2d"]}


def load_plotly() -> None:
    """Once on a page with live charts: Streamlit fetches Plotly only for a chart of its own."""
    st.html("<style>div:has(> .st-key-plotly_loader) { display: none; }</style>")
    with st.container(key="plotly_loader"):
        chart(_BLANK, "blank")


def live_chart(figure: go.Figure, key: str) -> None:
    if st.session_state.get("live_charts_failed"):
        chart(figure, key)
        return
    mount = st.components.v2.component(
        "live_chart", html='<div class="fd-live"></div>', js=_SCRIPT, isolate_styles=False
    )
    mount(
        key=key,
        data={"figure": figure.to_json(validate=False), "config": _CONFIG},
        on_failed_change=lambda: st.session_state.update(live_charts_failed=True),
    )
