"""The `fairdelta` command."""

import os
import sys
from collections.abc import Sequence

from fairness_core.cli.arguments import parser
from fairness_core.errors import InputError, SolverError


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    # Each branch imports what it needs, so that --help and mistakes in flags answer at once.
    if arguments.command is None:
        from fairness_core.cli.dashboard import open_dashboard

        return open_dashboard(arguments.host, arguments.port, arguments.no_browser)
    from fairness_core.cli.commands import run

    try:
        run(arguments)
    except (InputError, SolverError) as error:
        print(f"fairdelta: {error}\n{getattr(error, 'hint', '')}".strip(), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
