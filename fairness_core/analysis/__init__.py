"""Questions answered from outcomes."""
