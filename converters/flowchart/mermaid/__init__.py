"""Mermaid's flowcharts. grammar.py has their syntax, and reader.py fills a `Chart` from it."""
