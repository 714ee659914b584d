"""Functions from results to Plotly figures. Nothing here solves."""
