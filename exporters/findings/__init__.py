"""What `check` found, for tools: as JSON, or as SARIF."""

from .entries import Failure, entries_of, render_json
from .sarif import render_sarif

__all__ = ["Failure", "entries_of", "render_json", "render_sarif"]
