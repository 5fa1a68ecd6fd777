"""Data frames as CSV that keeps every digit and that a spreadsheet cannot mistake for formulas."""

import csv
import io
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

from orpd.files.atomic import write_atomically

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write the columns, without the index. A missing value is an empty field."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_field, frame.columns))
    writer.writerows(map(_field, row) for row in frame.itertuples(index=False, name=None))
    write_atomically(path, text.getvalue())


def _field(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, int | float | np.number | Decimal):
        return str(value)
    text = " ".join(str(value).splitlines())
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
