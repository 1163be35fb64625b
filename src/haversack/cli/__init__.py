"""The ``haversack`` command."""

import sys
from copy import copy

from haversack.cli.commands import app
from haversack.cli.streams import guarded


def main() -> None:
    sys.stdout, sys.stderr = guarded(sys.stdout), guarded(sys.stderr)
    # Typer takes longer to set up the flags of all commands than most solves take.
    asked = copy(app)
    named = [command for command in app.registered_commands if [command.name] == sys.argv[1:2]]
    asked.registered_commands = named or app.registered_commands
    try:
        asked(prog_name="haversack")
    finally:
        sys.stdout.flush()
