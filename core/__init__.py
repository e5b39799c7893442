"""From a Process to a Suite. No XML, no files, no printing."""

from .errors import PriopathError
from .generation import generate
from .model import Process
from .suite import Suite

__all__ = ["PriopathError", "Process", "Suite", "generate"]
