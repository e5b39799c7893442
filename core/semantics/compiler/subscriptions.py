"""When an event on a scope fires: a boundary event of a sub-process, or an event sub-process.

Entering a scope puts a token on a `Subscription` place for each such event. Each place at which the
event can fire *enables* that subscription. At the first of them that a token reaches, the event
fires or is passed over. Take `start > sub > end1; in > a > b > out; late > end2`, where `late` is a
timer on `sub`. It fires while `a` waits or not at all, and never while `b` does.

Were it free to fire at any time, the shortest suite would break off tests wherever that saved a
step. So a subscription that was passed over lives on, at a second and optional place, only where
some later chance is needed: see `_compile_subscription`.
"""

from collections.abc import Iterator

from msgspec import structs

from ...graphs import propagate_backward, reachable
from ...model.engine_profiles import fires_at_once, profile_of
from ...model.execution import TaskType
from ...model.process import ACTIVITIES, Node
from ...model.script import HopKind
from ..net import ANY_CHANNEL, Place, Transition, TransitionKind, outputs_of
from ..roles import NOWHERE, AutomaticTask, Subscription, WaitState
from .branches import is_wait_state
from .builder import Builder
from .events import catch_at, is_failure, listen_for_signals, triggered
from .scopes import THROWN, may_match
from .wait_states import held_task


def compile_subscriptions(builder: Builder) -> None:
    """Give each subscription its transitions, and enable it where its event can fire."""
    if not builder.subscribed_event:
        return
    can_leave = _regions_that_can_be_left(builder)
    places_of = _interruptible_places(builder)
    compiled = 0
    # To compile an event sub-process's start may add the subscriptions of that sub-process.
    while compiled < len(builder.subscribed_event):
        pending = list(builder.subscribed_event.items())[compiled:]
        compiled += len(pending)
        for number, event in pending:
            subscription = builder.net[number]
            if subscription.role_as(Subscription).fires_automatically:
                _compile_check_on_entry(builder, subscription, event)
                continue
            enabling: list[int] = []
            for node in _nodes_where_it_fires(builder, subscription.node, event):
                enabling += places_of.get(node.id, ())
            _compile_subscription(builder, number, event, enabling, can_leave)


def _interruptible_places(builder: Builder) -> dict[str, list[int]]:
    """Return, for each node that takes time, the places at which an event can find its token."""
    places: dict[str, list[int]] = {}
    for number, place in enumerate(builder.net):
        if place.is_wait_state and not place.is_held:
            places.setdefault(place.node, []).append(number)
    for node in builder.process.nodes:
        if builder.is_automatic(node) and not builder.is_scope(node):
            places[node.id] = [builder.work[node.id]]
    return places


def _compile_subscription(
    builder: Builder, number: int, event: Node, enabling: list[int], can_leave: list[int]
) -> None:
    """Give a subscription its two transitions: to pass the event over, and to fire it.

    If it is passed over, it lives on in five cases. It can fire later in a loop that only such an
    event ends, after work that it would compensate, and whenever another pool's message comes. A
    signal can still wake it. And its timer still keeps later timers from firing.
    """
    net, subscription = builder.net, builder.net[number]
    role = subscription.role_as(Subscription)
    catch = catch_at(builder, subscription.node, event)
    role.fires_automatically = is_failure(event)
    role.timers = builder.timers.bit(event)
    if event.id in builder.own_signals:
        listen_for_signals(builder, number, [catch])
        return
    for place in enabling:
        net[place].enabled_subscriptions |= role.bit
        if not net[place].is_wait_state and not role.fires_automatically:
            _allow_holding(builder, net[place])

    firing = triggered(builder, event, catch.firing)
    if fires_at_once(builder.process, event):
        subscription.transitions = [firing]
        return
    endless = [place for place in enabling if not can_leave[place] & role.region]
    enabling_later = endless + _after_compensable_work(builder, event, enabling)
    if event.id in (builder.process.receivers or ()):
        enabling_later = enabling
    optional = NOWHERE
    if enabling_later or builder.channels.signal(event) or _preempts_a_timer(builder, subscription):
        optional = _add_optional_subscription(builder, subscription, enabling_later)
        net[optional].transitions = [firing] if enabling_later else []
        listen_for_signals(builder, optional, [catch])
        listen_for_signals(builder, number, [catch])
    for place in endless:  # the other branches have their turn before the event ends the loop
        if isinstance(waiting := net[place].role, WaitState):
            waiting.yields_to |= ANY_CHANNEL
    subscription.transitions = [Transition(None, optional), firing]


def _compile_check_on_entry(builder: Builder, subscription: Place, event: Node) -> None:
    """Let a conditional event fire as its scope begins, if its condition holds by then."""
    firing = triggered(builder, event, catch_at(builder, subscription.node, event).firing)
    subscription.transitions = [Transition(None, condition=(event.id, False)), firing]
    bit = subscription.role_as(Subscription).bit
    for node in builder.scopes.beginnings(subscription.node)[0]:
        builder.net[builder.entry[node.id]].enabled_subscriptions |= bit


def _add_optional_subscription(builder: Builder, subscription: Place, enabling: list[int]) -> int:
    """Add the place at which a subscription lives on once it has been passed over."""
    role = subscription.role_as(Subscription)
    # The bits of optional subscriptions lie above those of the others, which are not all made yet.
    bit = role.bit << len(builder.process.nodes)
    optional = structs.replace(role, bit=bit, is_optional=True)
    builder.net.append(structs.replace(subscription, role=optional))
    for place in enabling:
        builder.net[place].enabled_subscriptions |= bit
    return len(builder.net) - 1


def _allow_holding(builder: Builder, task: Place) -> None:
    """Give an automatic task a wait state, at which it is held while an event on a scope fires."""
    if isinstance(task.role, AutomaticTask):
        return
    completions = [each for each in task.transitions if each.completes and not _fails(each)]
    stages = held_task(builder, builder.process.node[task.node], completions, [])
    task.role = AutomaticTask(held_at=stages.stage_after_event())


def _fails(transition: Transition) -> bool:
    return transition.hop is not None and transition.hop.kind is HopKind.EVENT


def _nodes_where_it_fires(builder: Builder, scope: str, event: Node) -> list[Node]:
    """Return the nodes in a scope at which one of its events can fire.

    An error, an escalation or a cancel event comes from an activity that does some work. Any other
    event fires at a wait state or, in a scope that has none, at an automatic task.
    """
    comes_from_activity = event.trigger in THROWN
    # While a scope's own event sub-process runs, some engines heed only errors at its border.
    with_handlers = bool(event.attached_to) and comes_from_activity
    inside = list(_nodes_inside(builder, scope, with_handlers))
    activities = [node for node in inside if node.kind in ACTIVITIES and not builder.is_scope(node)]
    if comes_from_activity:
        return _raising(builder, activities, event)
    automatic = [node for node in activities if builder.is_automatic(node)]
    if not _has_a_wait_state(builder, scope):
        return automatic
    waiting = [node for node in inside if is_wait_state(builder, node)]
    return _outlasting(builder, waiting, event) or automatic or waiting


def _raising(builder: Builder, activities: list[Node], event: Node) -> list[Node]:
    """Return the activities from which an error, an escalation or a cancel event can come."""
    working = [node for node in activities if node.task.type is not TaskType.RECEIVE]
    working = [node for node in working if not _is_caught_sooner(builder, node, event)]
    if is_failure(event):
        return working
    return [node for node in working if not builder.is_automatic(node)] or working


def _outlasting(builder: Builder, waiting: list[Node], event: Node) -> list[Node]:
    """Drop the timers that would run out before an event, if one clock drives them all."""
    if not profile_of(builder.process).has_one_clock:
        return waiting
    earlier = builder.timers.before(event)
    return [node for node in waiting if not builder.timers.bit(node) & earlier]


def _nodes_inside(builder: Builder, scope: str, with_handlers: bool) -> Iterator[Node]:
    """Yield the nodes in a scope at any depth, with or without its own event sub-processes."""
    for node in builder.process.children.get(scope, ()):
        if with_handlers or not node.triggered_by_event:
            yield node
            yield from _nodes_inside(builder, node.id, with_handlers=True)


def _has_a_wait_state(builder: Builder, scope: str) -> bool:
    """Return whether a token can reach a wait state in a scope, outside any event sub-process."""
    process = builder.process

    def onward(name: str) -> list[str]:
        following = process.onward(name)
        return [other for other in following if not process.node[other].triggered_by_event]

    firsts = [node.id for node in builder.scopes.beginnings(scope)[0]]
    nodes = (process.node[name] for name in reachable(firsts, onward))
    return any(is_wait_state(builder, node) and scope in process.scopes(node.id) for node in nodes)


def _is_caught_sooner(builder: Builder, activity: Node, event: Node) -> bool:
    """Return whether an engine would give an activity's error to a nearer catcher than `event`."""
    if not builder.process.executable:
        return False
    own = builder.process.attached.get(activity.id, [])
    for events in (own, *builder.scopes.listeners(activity)):
        if event in events:
            return False
        for other in events:
            is_match = not other.event.code or may_match(event.event.code, other.event.code)
            if other.trigger is event.trigger and is_match:
                return True
    return True


def _after_compensable_work(builder: Builder, event: Node, places: list[int]) -> list[int]:
    """Return those of some places that come after an activity which an event would compensate.

    At its first chance the event may find nothing to compensate, and the handlers would never run.
    """
    if not builder.record:
        return []
    process = builder.process
    handlers: set[str] = set()
    for name in reachable([event.id], process.onward):
        handlers.update(process.node[name].handlers)
    after_work = []
    for handler in builder.record:
        if handler in handlers:
            after_work += process.next_nodes(process.node[handler].undoes)
    later = reachable(after_work, process.onward)
    return [place for place in places if builder.net[place].node in later]


def _preempts_a_timer(builder: Builder, subscription: Place) -> bool:
    """Return whether a subscription's timer runs out before another one in or on its scope."""
    if not subscription.timers:
        return False
    scope = subscription.node
    events = list(_nodes_inside(builder, scope, with_handlers=True))
    events += builder.process.attached.get(scope, ())
    return any(builder.timers.before(event) & subscription.timers for event in events)


def _regions_that_can_be_left(builder: Builder) -> list[int]:
    """Return, for each place, the regions that its token can leave with no event on a scope."""
    net = builder.net
    left_in_one_move, edges = [], []
    for place in net:
        left = 0
        targets: list[int] = []
        for transition in place.transitions:
            targets += outputs_of(transition)
            # To skip a branch, or to start or end a handler, takes no ordinary token out.
            if transition.skips or transition.kind is not TransitionKind.ORDINARY:
                continue
            still_in = 0 if transition.output == NOWHERE else net[transition.output].regions
            left |= place.regions & ~still_in
        targets += place.on_signal.values()
        left_in_one_move.append(left)
        edges.append([each for each in targets if not isinstance(net[each].role, Subscription)])
    return propagate_backward(left_in_one_move, edges)
