"""Tests and suites in words. Begin with lines.py, whose lines scenario.py makes of a script."""
