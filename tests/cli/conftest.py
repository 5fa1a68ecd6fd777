import json
import sys

import pytest

from orpd.cli.main import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Returns the exit status, the output (parsed, with --json) and the errors."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["orpd", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        output, errors = capsys.readouterr()
        if "--json" in arguments and output:
            output = json.loads(output, parse_constant=pytest.fail)
        return stop.value.code, output, errors

    return command
