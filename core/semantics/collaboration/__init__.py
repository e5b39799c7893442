"""Run joined pools side by side, so that a test follows their messages.

The token game knows nothing of this. Each pool is explored alone, as if the tester sent it every
message. The graphs of the pools are then multiplied, with a buffer for the messages: a system of
communicating automata (Brand and Zafiropulo, 1983). A walk in that product is made of a walk in
each pool, so each part is scripted and verified as any other test is.

In reading order:

1. pools.py takes a joined process apart.
2. product.py builds the product, from what moves.py and pool_graph.py say of each pool.
3. repair.py is the entry point. It stops following the messages at which the pools would block.

script/pools.py then merges the scripts of the pools.
"""
