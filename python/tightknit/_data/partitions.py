"""A partition from a file or a data frame, as groups of labels or a mapping from labels to groups."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from .._base.errors import InputError
from .._base.labels import Labels
from .._files.source import open_text
from .._files.text_table import table_of
from .._objects.frames import is_frame
from .._tables.frame_table import frame_table
from .._tables.options import Options
from .._tables.readings.partition import PartitionReader


def read_partition(source: Any, labels: Labels, check: Callable[[Labels, Any], object]) -> Any:
    """`check` may refuse it, and the error then names the file. docs/modularity.md lists the layouts."""
    if is_frame(source):
        return PartitionReader(labels).from_table(frame_table(source))
    with open_text(source) as text:
        if text.suffix == ".json":
            try:
                data = json.loads(text.read())
            except (ValueError, RecursionError) as error:
                raise InputError(f"this is not JSON: {error}") from None
            partition = PartitionReader(labels).from_json(data)
        else:
            partition = PartitionReader(labels).from_table(table_of(text, Options(), is_ragged=True))
        check(labels, partition)
    return partition
