"""The file that describes a published paper: how each of its numbers and claims is regenerated."""

import csv
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, model_validator

from orpd.errors import InputError
from orpd.files.schema import Location, Strict
from orpd.files.text import read_text
from orpd.files.yaml import Document, read_yaml
from orpd.problem.spec import listed
from orpd.study.model import Study
from orpd.study.spec import Text

Patterns = Annotated[list[Text], BeforeValidator(listed)]
COLUMNS = ["item", "row", "column", "printed"]


class Remarks(Strict):
    """What qualifies a verdict. Each is a sentence, which joins its reason."""

    fitted: Text = ""
    """The reading behind it that was chosen because it fits a printed result."""
    choice: Text = ""
    """A choice of ours that it rests on, where no rival can show whether that matters."""
    stand_in: Text = ""
    """What we put in place of a method whose definition is missing."""
    untestable: Text = ""
    """Why it cannot be tested."""
    note: Text = ""
    """Any other qualification."""


class Rule(Remarks):
    """How some cells of an item are regenerated. A cell takes the first rule that matches it."""

    row: Patterns = Field(default=["*"])
    """Labels, in which `*` stands for any text."""
    column: Patterns = Field(default=["*"])
    """Likewise."""
    ours: Text = ""
    """A formula, which sees the cell's labels as `row` and `column`."""
    unit: Text = ""
    """The paper's unit."""
    better: Literal["lower", "higher"] | None = None
    """The good direction, if there is one."""
    bound: str | None = None
    """The problem whose lower bound the number must respect: the loosest reading of the paper."""
    times: PositiveFloat = 1
    """Turns the paper's unit into that of the bound."""
    scale: Text = ""
    """A formula for what the cell has to tell apart: a control's range, or a search's saving on
    the base case. Default: the printed value itself."""
    indicative: Text = ""
    """Why agreement is not to be expected, which keeps the cell out of the headline counts."""


class Item(Strict):
    """A table, or the numbers of a passage."""

    item: Text
    """Its name in `printed.csv` and in the verdicts."""
    number: PositiveInt | None = None
    """It is written as `table-N`."""
    caption: Text
    """Its caption."""
    printed: Text = ""
    """Another item, whose printed numbers it judges a second time."""
    below: list[Text] = Field(default=[])
    """Rows that the paper lacks."""
    beside: list[Text] = Field(default=[])
    """Columns that the paper lacks."""
    let: dict[str, Text] = Field(default={})
    """Names for formulas."""
    each: Rule = Rule()
    """Keys that all its rules share."""
    cells: list[Rule] = Field(default=[Rule()])
    """Its rules."""
    notes: list[Text] = Field(default=[])
    """Printed under the table."""

    @property
    def file_name(self) -> str:
        slug = re.sub(r"[^a-z0-9]+", "-", self.item.lower()).strip("-")
        return f"table-{self.number}" if self.number else f"item-{slug}"


class Claim(Remarks):
    """A statement of the paper."""

    item: Text
    """Where it stands."""
    claim: Text
    """The statement, in our words."""
    test: Text = ""
    """A formula that gives a finding."""

    @model_validator(mode="after")
    def _tested_or_not(self) -> Self:
        if not self.test and not self.untestable:
            raise ValueError("a claim needs a 'test', or the reason why it is 'untestable'")
        return self


class Replay(Strict):
    """A printed setting."""

    problem: str
    """One of the study's problems."""
    file: str
    """A settings file, relative to this file."""


class Rival(Strict):
    """Other trials in place of those that the formulas name. Every verdict is given again."""

    name: Text
    """In the table of rivals."""
    kind: Literal["reading", "fitted", "variant", "same", "other"] = "reading"
    """A `reading` of what the paper leaves open; one that is `fitted`, or a `variant` of what the
    text settles, which change no verdict's basis; or a test of the judge, which takes these trials
    for the printed ones: the `same` method under another seed, or an `other` method or set-up."""
    problems: dict[str, str] = Field(default={})
    """The problem that takes each one's place."""
    runs: dict[Text, Text] = Field(default={})
    """Likewise for the labels of runs."""
    evaluations: PositiveInt | None = None
    """The same trials, stopped at this budget."""

    @property
    def tests_the_judge(self) -> bool:
        return self.kind in ("same", "other")


class Sentence(Strict):
    """A sentence of the article. It is left out, with a warning, unless its condition holds."""

    says: Text
    """Text, with formulas in braces."""
    given: Text = ""
    """A formula that must be true."""


class Passage(Strict):
    """A paragraph of the article, and the exhibits that follow it."""

    sentences: list[Sentence]
    """Its sentences."""
    in_abstract: bool = False
    """It goes to the abstract, not to the paper's section."""
    shows: Patterns = Field(default=[])
    """Tables and figures, by the stems of their files: `table-5`, `rivals`, `figure-2`."""


class PaperSpec(Strict):
    """A paper's file. Its numbers are in `printed.csv` beside it: item, row, column, printed."""

    authors: Text
    """The paper's short name."""
    citation: Text
    """Its entry in the references."""
    let: dict[str, Text] = Field(default={})
    """Names for formulas."""
    replays: dict[str, Replay] = Field(default={})
    """Printed settings, by name. Each is audited."""
    remarks: dict[Text, Remarks] = Field(default={})
    """By a problem's name or a run's label, in which `*` stands for any text. They apply to every
    verdict that touches it."""
    rivals: list[Rival] = Field(default=[])
    """Other readings, and tests of the judge."""
    discussion: list[Passage] = Field(default=[])
    """Its section of the article."""
    items: list[Item]
    """Its tables and in-text numbers."""
    claims: list[Claim] = Field(default=[])
    """Its claims."""
    errata: list[Text] = Field(default=[])
    """Slips in its text."""


@dataclass(frozen=True)
class Entry:
    """A cell of an item. `printed` is empty where the paper has no number."""

    row: str
    column: str
    printed: str
    rule: Rule
    location: Location

    @property
    def decimals(self) -> int:
        return max(0, -int(Decimal(self.printed).as_tuple().exponent))

    @property
    def half_unit(self) -> float:
        """Half a unit of the last printed digit."""
        return 0.5 * 10.0**-self.decimals


class Paper:
    """A paper's file with its printed numbers, checked against each other."""

    def __init__(self, path: Path) -> None:
        self.path, self._table = path, path.with_name("printed.csv")
        self.document: Document = read_yaml(path)
        self.spec = self.document.validate(PaperSpec)
        self._printed = _read_printed(self._table)
        for item in self._printed.keys() - {item.item for item in self.spec.items}:
            raise InputError(f"has the item '{item}', which {path.name} lacks", self._table)
        self.entries = [list(self._entries(k, item)) for k, item in enumerate(self.spec.items)]

    @property
    def files(self) -> list[Path]:
        settings = [self.path.parent / replay.file for replay in self.spec.replays.values()]
        return [self.path, self._table, *settings]

    @property
    def problems(self) -> list[str]:
        """Those that its audits need."""
        bounded = {entry.rule.bound for entries in self.entries for entry in entries}
        return sorted({r.problem for r in self.spec.replays.values()} | set(filter(None, bounded)))

    def _entries(self, index: int, item: Item) -> Iterator[Entry]:
        printed = self._printed.get(item.printed or item.item)
        if printed is None:
            raise self.document.error(("items", index), f"{self._table.name} lacks this item")
        rows = [*dict.fromkeys(row for row, _ in printed), *item.below]
        # The fullest row gives the columns their order.
        fullest = max(rows, key=[row for row, _ in printed].count)
        cells = sorted(printed, key=lambda cell: cell[0] != fullest)
        columns = [*dict.fromkeys(column for _, column in cells), *item.beside]
        rules = [item.each.model_copy(update=r.model_dump(exclude_unset=True)) for r in item.cells]
        for row in rows:
            for column in columns:
                for k, rule in enumerate(rules):
                    if matches(row, rule.row) and matches(column, rule.column):
                        location = ("items", index, "cells", k)
                        yield Entry(row, column, printed.get((row, column), ""), rule, location)
                        break
                else:
                    if (row, column) in printed and not item.printed:
                        cause = f"no rule matches the row '{row}' and the column '{column}'"
                        raise self.document.error(("items", index), cause)


def paper_of(study: Study) -> Paper:
    """The paper that a study replicates."""
    paper = Paper(Path(os.path.normpath(study.path.parent / str(study.spec.replicates))))
    for name in set(paper.problems) - set(study.problems):
        raise InputError(f"names the problem '{name}', which {study.path} lacks", paper.path)
    return paper


def matches(label: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(label, pattern) for pattern in patterns)


def _read_printed(path: Path) -> dict[str, dict[tuple[str, str], str]]:
    """The numbers as text, which keeps the precision that they were printed with."""
    items: dict[str, dict[tuple[str, str], str]] = {}
    lines = enumerate(csv.reader(read_text(path).splitlines()), 1)
    rows = [
        (line, [cell.strip() for cell in cells]) for line, cells in lines if "".join(cells).strip()
    ]
    if not rows or rows[0][1] != COLUMNS:
        raise InputError(f"must begin with the header {','.join(COLUMNS)}", path)
    for line, cells in rows[1:]:
        try:
            item, row, column, printed = cells
            if not Decimal(printed).is_finite():
                raise InvalidOperation
        except (ValueError, InvalidOperation):
            raise InputError("needs four cells, the last of them a number", path, line) from None
        if (row, column) in items.setdefault(item, {}):
            raise InputError(f"repeats '{row}', '{column}' of {item}", path, line)
        items[item][row, column] = printed
    return items
