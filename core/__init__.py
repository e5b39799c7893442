"""From processes to suites. No XML, no files, no printing."""

from .errors import PriopathError
from .model.process import Process
from .model.suite import Suite
from .pipeline import generate, generate_all

__all__ = ["PriopathError", "Process", "Suite", "generate", "generate_all"]
