"""From a Suite to text: one module for each format, in one table."""

from .table import render

__all__ = ["render"]
