"""From a process and what is asked of it to a covering problem: see plan.py."""
