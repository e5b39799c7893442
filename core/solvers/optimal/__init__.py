"""The exact method: the cheapest circulation that covers every target.

In reading order:

- shortest.py runs the stages below.
- network.py contracts the reachability graph, and states the integer program.
- circulation.py decides how often each chain of arcs is taken, with cuts.py and highs.py.
- tours.py splits those counts into tests.

length_limit.py builds on it for --max-steps, with branching.py. budget.py builds on it for
--budget, with offer.py and greedy.py.
"""
