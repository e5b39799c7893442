"""From a file to a Process: one module or package for each format."""

from .formats import read
from .json_model import read_suites
from .priority_sheet import read_sheet
from .rules_file import read_rules

__all__ = ["read", "read_rules", "read_sheet", "read_suites"]
