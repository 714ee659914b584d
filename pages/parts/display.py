"""Putting text and figures on a page."""

import plotly.graph_objects as go
import streamlit as st

from fairness_core.charts.style import PLOTLY_CONFIG


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config=PLOTLY_CONFIG)
