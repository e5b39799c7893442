"""From a process to the reachability graph of all its runs.

In reading order:

1. net.py and roles.py define the Petri net that says what a model means.
2. compiler/ translates a process into such a net.
3. token_game/ computes the moves that are enabled in a marking.
4. state_space.py lists the markings, which gives the graph of reachability.py. Where they are too
   many, guided_search.py finds single runs. exploration.py chooses between the two.
5. repair.py is the entry point. It runs all that, repairs a model that cannot run (loops.py finds
   its endless loops), and has diagnose.py explain what no run reaches.
6. collaboration/ runs several pools side by side.

The examples in this package use the shorthand of the tests. In `start > and > a > stop; and > b`,
`>` is a sequence flow and `;` begins another chain of flows. `and`, `or` and `xor` are gateways,
and `stop` is a terminate end. `a`, `b` and `c` are tasks that the tester completes, and `x` and `y`
are automatic tasks. `in` and `out` are the start and the end inside the sub-process `sub`.
"""
