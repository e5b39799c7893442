"""BPMN 2.0 XML."""
