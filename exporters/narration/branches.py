"""How a manual tester is told which branch to take, where the model's own words do not say it."""

from ...core.graphs import reachable
from ...core.model.answers import opposite
from ...core.model.behaviour import is_choice
from ...core.model.process import GATEWAYS, Branching, Flow, Node, NodeKind
from .language import Language
from .lines import Choice
from .names import Names
from .plain import as_question

MAX_DESTINATIONS = 4


def decision(element: str, names: Names, language: Language) -> Choice:
    """A choice for a person. A driver gets `Names.choice`, which must stay as it is."""
    flow = names.process.flow.get(element)
    if flow is None:
        return names.choice(element)
    words, source = language.names, names.process.node[flow.source]
    question = _question(source, names)
    own = names.answer(flow)
    answer = own or implied_answer(flow, names) or _none_of_the_others(flow, names, language)
    siblings = names.process.outgoing[source.id]
    is_shared = bool(own) and [names.answer(other) for other in siblings].count(own) > 1
    is_asked = bool(question) and question == as_question(_asker(source, names))
    if is_shared or not answer:
        answer = names.choice(element).answer
        if not own and len(places := _destinations(flow, names, language)) > 1:
            answer = words["on_to"].format(next=_listed(places, language))
    elif not is_asked and (opposite(answer) or answer.isdecimal()):
        places = _destinations(flow, names, language)
        answer = words["answer_on_to"].format(answer=answer, next=_listed(places, language))
    return Choice(question or as_question(words["which_way"]), answer)


def implied_answer(flow: Flow, names: Names) -> str:
    """A "no" for the unlabelled flow beside a "yes", and the like. Otherwise ""."""
    others = _other_answers(flow, names)
    return opposite(others[0]) if len(others) == 1 else ""


def _none_of_the_others(flow: Flow, names: Names, language: Language) -> str:
    others = _other_answers(flow, names)
    return ", ".join(language.names["not"].format(answer=answer) for answer in others)


def _other_answers(flow: Flow, names: Names) -> list[str]:
    """The labels of a flow's siblings, if all have one and none of them is taken with it."""
    if names.process.node[flow.source].split is not Branching.XOR and not flow.default:
        return []
    siblings = names.process.outgoing[flow.source]
    answers = [names.answer(other) for other in siblings if other.id != flow.id]
    return list(dict.fromkeys(answers)) if all(answers) else []


def _asker(node: Node, names: Names) -> str:
    return names.given(node.id) or names.previous_name(node)


def _question(node: Node, names: Names) -> str:
    """An unnamed decision that follows another one does not ask the same question again."""
    return "" if names.follows_a_decision(node) else names.question(node)


def _destinations(flow: Flow, names: Names, language: Language) -> list[str]:
    """All that a flow can lead to first, beyond any further decisions that have no name."""
    process = names.process

    def onward(name: str) -> list[Flow]:
        node = process.node[name]
        is_passed = node.kind in GATEWAYS and node.kind is not NodeKind.PARALLEL
        is_known = is_choice(process, node) and names.given(name)
        is_back = name == flow.source
        return process.outgoing[name] if is_passed and not (is_known or is_back) else []

    flows = [flow]
    for name in reachable([flow.target], lambda name: [each.target for each in onward(name)]):
        flows += onward(name)
    places = [names.destination(each) for each in flows if not onward(each.target)]
    return list(dict.fromkeys(place or language.names["end"] for place in places or [""]))


def _listed(places: list[str], language: Language) -> str:
    if len(places) > MAX_DESTINATIONS:
        places = [*places[: MAX_DESTINATIONS - 1], "…"]
    if len(places) == 1:
        return places[0]
    return language.names["either"].format(first=", ".join(places[:-1]), second=places[-1])
