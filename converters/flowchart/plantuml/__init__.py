"""PlantUML's activity diagrams: https://plantuml.com/activity-diagram-beta.

reader.py finds the diagrams in a text and tells their kind, and syntax.py parses them. current.py
and legacy.py each draw one syntax into a `Draft` (draft.py) of UML's elements.
"""
