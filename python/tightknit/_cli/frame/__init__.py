"""What all commands share: help, exit statuses, input options and output options."""

from .commands import Group, command
from .files import write_rows
from .inputs import INPUT_PATH
from .messages import note, with_flags
from .options import run_options, time_limit_option
from .report import Report, report_options
from .source import Source, file_input, graph_input

__all__ = [
    "INPUT_PATH",
    "Group",
    "Report",
    "Source",
    "command",
    "file_input",
    "graph_input",
    "note",
    "report_options",
    "run_options",
    "time_limit_option",
    "with_flags",
    "write_rows",
]
