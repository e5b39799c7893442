"""A few graph searches, written here because importing networkx would double the start-up time."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(starts: Iterable[T], successors: Callable[[T], Iterable[T]]) -> dict[T, None]:
    """Return the starts and all that they lead to, as an ordered set, breadth first."""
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
    low: dict[T, int] = {}  # the earliest visit that each vertex is known to lead back to
    pending: list[T] = []  # visited, but in no component yet
    stack: list[tuple[T, int, Iterator[T]]] = []  # a vertex, its visit, its untried successors
    count = 0

    def visit(vertex: T) -> None:
        low[vertex] = len(low)
        pending.append(vertex)
        stack.append((vertex, low[vertex], iter(successors(vertex))))

    for root in vertices:
        if root not in low:
            visit(root)
        while stack:
            vertex, visited_at, untried = stack[-1]
            for following in untried:
                if following not in low:
                    visit(following)
                    break
                if following not in component:
                    low[vertex] = min(low[vertex], low[following])
            else:  # all successors are done
                stack.pop()
                if low[vertex] == visited_at:  # it is the first vertex of its component
                    while vertex not in component:
                        component[pending.pop()] = count
                    count += 1
                else:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[vertex])
    return component


def propagate_backward(own: Sequence[int], successors: Sequence[Sequence[int]]) -> list[int]:
    """Return, for each vertex, the union of its own bits and those of all vertices it leads to.

    This is a backward data-flow analysis. For `0 > 1 > 2` and the bits [1, 2, 4] it gives [7, 6,
    4].
    """
    if not any(own):
        return list(own)
    sources: list[list[int]] = [[] for _ in own]
    for vertex, following in enumerate(successors):
        for other in following:
            sources[other].append(vertex)
    return propagate_forward(own, sources, direction=-1)


def propagate_forward(
    own: Sequence[int], successors: Sequence[Sequence[int]], direction: int = 1
) -> list[int]:
    """Return, for each vertex, the union of its own bits and those of all that lead to it.

    This is a forward data-flow analysis. For `0 > 1 > 2` and the bits [1, 2, 4] it gives [1, 3, 7].

    `direction` is 1 if most edges lead to a higher number, and else -1. Few vertices come twice if
    they are taken in that order.
    """
    bits = list(own)
    is_pending = list(map(bool, bits))
    heap = sorted(direction * vertex for vertex, found in enumerate(bits) if found)
    while heap:
        vertex = direction * heappop(heap)
        is_pending[vertex] = False
        for other in successors[vertex]:
            if (more := bits[other] | bits[vertex]) != bits[other]:
                bits[other] = more
                if not is_pending[other]:
                    is_pending[other] = True
                    heappush(heap, direction * other)
    return bits


def postorder(start: T, successors: Callable[[T], Iterable[T]]) -> dict[T, int]:
    """Number the vertices as a depth-first search leaves them.

    An edge leads to a lower number, unless it closes a loop.
    """
    order: dict[T, int] = {}
    seen, stack = {start}, [(start, iter(successors(start)))]
    while stack:
        vertex, untried = stack[-1]
        for following in untried:
            if following not in seen:
                seen.add(following)
                stack.append((following, iter(successors(following))))
                break
        else:
            order[vertex] = len(order)
            stack.pop()
    return order
