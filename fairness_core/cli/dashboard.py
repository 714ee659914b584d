"""Starting the dashboard."""

from streamlit.web import cli

from fairness_core.locations import APP_FOLDER


def open_dashboard(host: str | None, port: int | None, no_browser: bool) -> int:
    """The other settings come from the .streamlit folder beside app.py."""
    options = {"address": host, "port": port, "headless": "true" if no_browser else None}
    flags = [f"--server.{name}={value}" for name, value in options.items() if value is not None]
    return cli.main(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="fairdelta")
