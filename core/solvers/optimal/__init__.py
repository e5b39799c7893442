"""The exact method: the cheapest circulation that covers every target.

In reading order:

- shortest.py runs the steps below.
- network.py shrinks the run graph to junctions and links, and defines the words used here.
- circulation.py decides how often each link is taken, with cuts.py and highs.py.
- tours.py splits those counts into tests.

max_steps.py builds on it for a length limit, with pieces.py and branching.py.
"""
