"""What an active token may do when it has its turn."""

from ..net import Net, Place, Transition, TransitionKind
from ..roles import NOWHERE, Cancellation, CompensationRecord, Subscription, WaitState
from .marking import NO_MACRO_STEP, UNCOMMITTED, Choice, Marking, Mode, Token
from .static_analysis import StaticAnalysis


class ActiveTokens:
    """Lists a token's alternatives. The tokens before `first_active` in a marking are blocked."""

    def __init__(self, net: Net, analysis: StaticAnalysis) -> None:
        self.net, self.analysis = net, analysis
        self.preempted_timers: set[str] = set()  # the events that an earlier timer has ruled out

    def choices(self, marking: Marking, first_active: int, position: int) -> list[Choice]:
        """Return what the token at a position may do.

        It takes a transition of its place, lets an event on a scope fire, or stays where it is. But
        a subscription that has its first chance here is decided before anything else.
        """
        token = marking[position]
        place = self.net[token.place]
        if token.mode is Mode.FINAL_ITERATION and place.is_wait_state:
            stopping = Choice((position,), Transition(None, place.stopped_at))
            return [] if place.is_held else [stopping]
        optional_events = []
        for subscriber in self._enabled_subscriptions(marking, first_active, place):
            subscription = self.net[marking[subscriber].place]
            if self._is_preempted(marking, subscriber, subscription.transitions[-1]):
                continue
            decisions = [Choice((subscriber,), each, position) for each in subscription.transitions]
            if not subscription.role_as(Subscription).is_optional:
                return decisions
            optional_events += decisions
        choices = []
        for transition in self._own_transitions(marking, place):
            if not self._is_preempted(marking, position, transition):
                choices.append(Choice((position,), transition))
        choices += optional_events
        if len(marking) > 1 and isinstance(place.role, WaitState) and place.role.may_stop:
            for transition in self._staying_transitions(marking, first_active, position):
                choices.append(Choice((position,), transition))
        return choices

    def _enabled_subscriptions(
        self, marking: Marking, first_active: int, place: Place
    ) -> list[int]:
        """Return the positions of the subscriptions that a token at a place enables."""
        if not place.enabled_subscriptions:
            return []
        return [at for at in range(first_active) if self._is_enabled_at(marking[at], place)]

    def _is_enabled_at(self, token: Token, place: Place) -> bool:
        role = self.net[token.place].role
        return isinstance(role, Subscription) and bool(role.bit & place.enabled_subscriptions)

    def _is_preempted(self, marking: Marking, position: int, firing: Transition) -> bool:
        """Return whether a timer that began no later than a transition's own runs out before it."""
        if not firing.earlier_timers:
            return False
        for token in marking:
            if token.macro_step == NO_MACRO_STEP or token.macro_step > marking[position].macro_step:
                continue
            place = self.net[token.place]
            if place.role.is_blocking:
                running = place.timers
            else:  # it may not have been moved to its wait state yet
                running = self.analysis.timers_now[token.place]
            if (running | token.timers) & firing.earlier_timers:
                self.preempted_timers.add(firing.fires)
                return True
        return False

    # Compensation

    def _own_transitions(self, marking: Marking, place: Place) -> list[Transition]:
        """Return a place's transitions or, where they need tokens, the one that is enabled.

        Compensation goes in reverse order of completion, so the newest token that is needed wins.
        """
        transitions = place.transitions
        if not transitions or transitions[0].kind is TransitionKind.ORDINARY:
            return transitions
        for token in reversed(self._without_records_of_running_scopes(marking, place)):
            for transition in transitions:
                if transition.needs == token.place:
                    return [] if token.mode is Mode.TOO_MANY else [transition]
        return [transition for transition in transitions if transition.needs == NOWHERE]

    def _without_records_of_running_scopes(self, marking: Marking, throw: Place) -> list[Token]:
        """Return the tokens that a throw may use. It compensates nothing in a running scope."""
        net = self.net
        # The dispatching place is in its handlers' regions, but its `Stopped` place is not.
        handler_regions = throw.regions & ~net[throw.stopped_at].regions
        running = 0  # the regions, apart from the throw's own, in which some token still is
        for token in marking:
            place = net[token.place]
            if not place.role.is_marker and not place.regions & handler_regions:
                running |= place.regions & ~throw.regions

        def is_hidden(place: Place) -> bool:
            return isinstance(place.role, CompensationRecord) and bool(place.regions & running)

        return [token for token in marking if not is_hidden(net[token.place])]

    # Staying at a wait state

    def _staying_transitions(
        self, marking: Marking, first_active: int, position: int
    ) -> list[Transition]:
        """Return the transitions by which a token stays at its wait state, so that others go on.

        It may stop for good if another token can win a race. It may listen if a signal can come. A
        token that catches a signal never stops, since it must still react to one.
        """
        number = marking[position].place
        place = self.net[number]
        if place.is_held and not any(self._cancels_at_once(token, place) for token in marking):
            return []
        cancelled, signals = self._what_others_can_do(marking, position)
        can_lose = bool(cancelled & place.regions)
        listening = Transition(None, number, kind=TransitionKind.AWAITS_SIGNAL)
        if place.on_signal:
            can_be_woken = any(signal & signals for signal in place.on_signal)
            return [listening] if can_lose or can_be_woken else []
        transitions = [Transition(None, place.stopped_at)] if can_lose else []
        if signals and self._keeps_a_subscription_open(marking, first_active, place, signals):
            transitions.append(listening)
        return transitions

    def _what_others_can_do(self, marking: Marking, position: int) -> tuple[int, int]:
        """Return the regions that other tokens can yet cancel, and the signals they can throw."""
        analysis, place = self.analysis, self.net[marking[position].place]
        regions = signals = 0
        for other, token in enumerate(marking):
            # A subscription that is enabled here has had its chance.
            if other == position or self._is_enabled_at(token, place):
                continue
            regions |= analysis.cancellations_ahead[token.place]
            if analysis.woken_places:
                signals |= analysis.signals_ahead[token.place]
        return regions, signals

    def _cancels_at_once(self, token: Token, place: Place) -> bool:
        """Return whether a token is about to cancel a place, and nothing can come before that."""
        role = self.net[token.place].role
        if not isinstance(role, Cancellation) or not role.region & place.regions:
            return False
        return role.is_immediate or token.commitment != UNCOMMITTED

    def _keeps_a_subscription_open(
        self, marking: Marking, first_active: int, place: Place, signals: int
    ) -> bool:
        """Return whether a place has the last active token of a scope that awaits some signals.

        Were that token to go on, the scope would end before the signal came. Only non-interrupting
        events count: for an interrupting one, the token stops as the loser of a race.
        """
        net = self.net
        for token in marking[:first_active]:
            role = net[token.place].role
            if not isinstance(role, Subscription) or not role.region & place.regions:
                continue
            inside = [t for t in marking[first_active:] if net[t.place].regions & role.region]
            if len(inside) != 1:
                continue
            for signal, woken in role.on_signal.items():
                is_non_interrupting = net[woken].transitions[0].continuation != NOWHERE
                if signal & signals and is_non_interrupting:
                    return True
        return False
