import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, strategies as st
from tightknit._base import display


@given(st.fractions())
def test_fraction_text_reads_back(value):
    assert Fraction(display.fraction_text(value)) == value


def test_fraction_text_has_no_limit_on_digits():
    assert display.fraction_text(Fraction(10**5000, 3)) == "1" + "0" * 5000 + "/3"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1256, "1,256"),
        (Fraction(21, 8), "21/8 (2.625)"),
        (Fraction(10**30 + 1, 3 * 10**30), "~0.333333"),
        (Fraction(10**400, 3), "~3.33333e+399"),
        (Fraction(1, 3 * 10**400), "~3.33333e-401"),
        (float("inf"), "inf"),
    ],
)
def test_number_text(value, text):
    assert display.number_text(value) == text


def test_any_label_fits_in_strict_json():
    labels = [2**70, "a", np.int8(3), ("x", np.int64(1)), float("nan"), 0.5, frozenset([1]), b"b", None]
    text = json.dumps(display.json_labels(labels), allow_nan=False)
    assert json.loads(text) == [2**70, "a", 3, ["x", 1], "nan", 0.5, "frozenset({1})", "b'b'", None]


def test_labels_stay_on_one_short_line():
    assert display.short_labels(["a\nb", "\x1b[2J", "c"], 2) == r"a\nb, \x1b[2J, ... (1 more)"
    assert display.short_labels(["7", 7], quote=True) == "'7', 7"
    assert len(display.label_text("x" * 1000)) == 40


def test_text_table_aligns_numbers_right_and_text_left():
    table = display.text_table(["size", "names"], [(16, "a, b"), (1200, "c")], total=5)
    assert table.splitlines() == [" size  names", "   16  a, b", "1,200  c", "... and 3 more"]
