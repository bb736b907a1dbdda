"""The public data and right answers that TIGHTKNIT_CORPUS points at."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(os.environ["TIGHTKNIT_CORPUS"]) if os.environ.get("TIGHTKNIT_CORPUS") else None
ABSENT = "TIGHTKNIT_CORPUS does not point at the corpus"


def answers(table, keep=lambda row: True):
    """The rows of answers/`table`.tsv as parameters of a test, or one that skips."""
    if ROOT is None:
        return [pytest.param(None, marks=pytest.mark.skip(reason=ABSENT))]
    with open(ROOT / "answers" / f"{table}.tsv", newline="", encoding="utf-8") as file:
        rows = filter(keep, csv.DictReader(file, delimiter="\t"))
        return [pytest.param(row, id="-".join(list(row.values())[:3])) for row in rows]
