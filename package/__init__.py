"""The shortest set of runnable tests for a BPMN or UML process.

The library is three calls: `converters.read`, `core.generate` and `exporters.render`. For a run of
several processes, `core.generate_all` takes the place of the second.
"""
