"""Enterprise Architect's structured scenarios: a use case that is written as steps is a process."""
