"""The command `orpd`. Each command imports what it needs, so that `--help` is instant."""

import json
import math
import sys
from collections.abc import Callable
from importlib import import_module
from inspect import signature
from pathlib import Path
from typing import Any

import click

from orpd.cli.answer import Answer
from orpd.errors import InputError


class _Finite(click.types.FloatParamType):
    def __init__(self, least: float = -math.inf) -> None:
        self.least = least

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        number: float = super().convert(value, param, ctx)
        if number < self.least:
            self.fail(f"{value} is below {self.least:g}", param, ctx)
        return number if math.isfinite(number) else self.fail(f"{value} is not finite", param, ctx)


FILE = click.Path(path_type=Path)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="orpd")
def cli() -> None:
    """Optimal reactive power dispatch: solve, bound and audit it. Studies run with Snakemake.

    PROBLEM is a problem file, a bundled problem, or a bare network, which gets default controls.
    Exit status: 0 done; 1 done, and the answer is no; 2 bad input.
    """


def command(function: Callable[..., None]) -> click.Command:
    """The function gives a command its help; the module of its name does the work."""
    name = function.__name__.rstrip("_")

    def run(as_json: bool, **arguments: Any) -> None:
        work = import_module(f"orpd.cli.{name}").run
        taken = signature(work).parameters
        answer: Answer = work(**{k: v for k, v in arguments.items() if k in taken or v is not None})
        for warning in answer.warnings:
            click.echo(f"orpd: warning: {warning}", err=True)
        click.echo(json.dumps(_plain(answer.data)) if as_json else "\n".join(answer.lines))
        sys.exit(0 if answer.yes else 1)

    flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
    built = flag(cli.command(name)(function))
    built.callback = run
    return built


def _plain(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


@command
@click.argument("network")
@click.option("--q-limits", is_flag=True, help="Turn PV buses beyond their limits into PQ buses.")
def flow() -> None:
    """Solve one power flow.

    NETWORK is a MATPOWER case by name, or a problem, or a file: MATPOWER, PYPOWER, pandapower
    JSON, PSS/E raw 33, IEEE common data format, or busdata and linedata.
    """


@command
@click.argument("problem")
@click.option(
    "--algorithm", metavar="NAME", help="A bundled one, or file.py:function. Default: IPOPT."
)
@click.option("--seed", type=click.IntRange(0), help="For an algorithm. Default: 0.")
@click.option("--evaluations", type=click.IntRange(1), help="For an algorithm. Default: 10000.")
@click.option("--settings", type=FILE, help="Write the settings to this CSV file.")
@click.option("--case", type=FILE, help="Write the solved network to this MATPOWER .m file.")
def solve() -> None:
    """Find the best settings of a problem."""


@command
@click.argument("problem")
@click.option(
    "--gap",
    type=_Finite(least=0),
    metavar="PERCENT",
    help="Tighten until the bound is this close to the best known value, or stalls.",
)
@click.option("--target", type=_Finite(), help="Tighten until this value is ruled out.")
@click.option(
    "--max-solves", type=click.IntRange(1), help="The limit for tightening. Default: by the size."
)
@click.option("--threads", type=click.IntRange(1), help="Default: the cores that the job has.")
@click.option("--relaxation", type=click.Choice(["sdp", "soc"]), help="Default: by the size.")
def bound() -> None:
    """Prove a lower bound on a problem's objective."""


def table_options(function: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.argument("table", type=FILE),
        click.option("--column", metavar="HEADING", help="Default: every column of settings."),
        click.option(
            "--claimed",
            multiple=True,
            metavar="QUANTITY=VALUE",
            help="A loss (MW), voltage_deviation, l_index or cost to check.",
        ),
        click.option(
            "--shunt-unit",
            type=click.Choice(["mvar", "pu", "kvar"], case_sensitive=False),
            help="Default: as the table states it, or else Mvar.",
        ),
        click.option(
            "--numbering",
            type=click.Choice(["case", "count"]),
            help="Whether V2, T2 and Q2 name the case's bus or branch, or the second control.",
        ),
    ]
    for option in reversed(options):
        function = option(function)
    return function


@command
@click.argument("problem")
@table_options
@click.option("--claimed-loss", type=_Finite(), metavar="MW", help="Short for --claimed loss=MW.")
def audit() -> None:
    """Give the true results of printed settings, the limits they break, and judge their claims.

    TABLE is a CSV, text or .xlsx file, laid out as a paper prints it. Rows such as Ploss (MW) are
    claims.
    """


@command
@table_options
def identify() -> None:
    """Find the bundled set-up that a printed table belongs to."""


@command
@click.argument("folder", metavar="DIR", type=FILE)
@click.option("--empty", is_flag=True, help="Leave the bundled studies out.")
def init() -> None:
    """Write a working folder for `snakemake --cores N`."""


@command
@click.argument("files", nargs=-1, type=FILE)
def check() -> None:
    """Validate a config without running it, and count its power flows.

    FILES are study or problem files, or a working folder. Default: this folder's studies.
    """


@command
@click.argument(
    "what", required=False, type=click.Choice(["algorithms", "problems", "networks", "figures"])
)
def list_() -> None:
    """Show the algorithms, problems, networks and kinds of figure."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal may lack σ
    try:
        cli(prog_name="orpd")
    except InputError as error:
        click.echo(f"orpd: {error}", err=True)
        sys.exit(2)
