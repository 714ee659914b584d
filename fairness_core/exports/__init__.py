"""Files to take away. In every one, users' text stays text."""
