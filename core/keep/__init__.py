"""Carry a stored suite over to today's model: keep its tests, repair them, or say why they go."""
