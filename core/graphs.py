"""Two searches that every run needs. Importing networkx for them would double start-up time."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(starts: Iterable[T], successors: Callable[[T], Iterable[T]]) -> dict[T, None]:
    """The starts and all that they lead to, as an ordered set, breadth first."""
    seen = dict.fromkeys(starts)
    queue = list(seen)
    for vertex in queue:
        for following in successors(vertex):
            if following not in seen:
                seen[following] = None
                queue.append(following)
    return seen


def components(vertices: Iterable[T], successors: Callable[[T], Iterable[T]]) -> dict[T, int]:
    """Number the strongly connected components, each after all that it leads to.

    Tarjan, "Depth-first search and linear graph algorithms" (1972), without recursion.
    """
    component: dict[T, int] = {}
    low: dict[T, int] = {}
    pending: list[T] = []
    count = 0
    for root in vertices:
        if root in low:
            continue
        low[root] = len(low)
        pending.append(root)
        stack = [(root, low[root], iter(successors(root)))]
        while stack:
            vertex, index, rest = stack[-1]
            for following in rest:
                if following not in low:
                    low[following] = len(low)
                    pending.append(following)
                    stack.append((following, low[following], iter(successors(following))))
                    break
                if following not in component:
                    low[vertex] = min(low[vertex], low[following])
            else:
                stack.pop()
                if low[vertex] == index:
                    while vertex not in component:
                        component[pending.pop()] = count
                    count += 1
                else:
                    low[stack[-1][0]] = min(low[stack[-1][0]], low[vertex])
    return component
