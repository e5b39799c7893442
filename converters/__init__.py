"""From a file to a Process: one module or package for each format."""

from .models import read
from .rules import read_rules

__all__ = ["read", "read_rules"]
