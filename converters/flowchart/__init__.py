"""Flowcharts: boxes and arrows that no modelling tool has given a meaning.

A reader only says what is there, as a `Chart` (chart.py), and to_process.py says what it means.
`drawio` and `visio` read drawings, by way of `drawing`. blocks.py finds the diagrams in a text, and
texts.py hands them to `mermaid` and `plantuml`. The last has UML's own elements, and so goes
through `activity`.
"""
