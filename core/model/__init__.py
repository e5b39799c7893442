"""A process, what is asked of it and the suite that comes out, with simple queries on them."""
