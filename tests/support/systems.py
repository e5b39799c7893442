"""Small processes that call each other."""

import random

from executable import executable
from shorthand import event

ERRORS = '<error id="e1" errorCode="DECLINED"/><error id="e2" errorCode="DOWN"/>'


def process(name, flows, xml="", engine="camunda7"):
    return executable(engine, flows, xml, ERRORS).replace('id="p"', f'id="{name}" name="{name}"')


def call(name, callee, *mappings, more=""):
    """A mapping is `in a`, `out a`, `in a=b` for a copy of b, `in a:text`, or `in all`."""
    parts = []
    for mapping in mappings:
        side, what = mapping.split()
        if what == "all":
            parts.append(f'<own:{side} variables="all"/>')
        elif ":" in what:
            target, text = what.split(":")
            parts.append(f'<own:{side} sourceExpression="{text}" target="{target}"/>')
        else:
            target, _, source = what.partition("=")
            parts.append(f'<own:{side} source="{source or target}" target="{target}"/>')
    return (
        f'<callActivity id="{name}" name="{name}" calledElement="{callee}">'
        f"<extensionElements>{''.join(parts)}</extensionElements>{more}</callActivity>"
    )


def users(*names):
    return "".join(f'<userTask id="{name}" name="{name}"/>' for name in names)


def shop(engine="camunda7"):
    """An order calls a payment, which calls a check. Only code would throw the error DOWN."""
    order = process(
        "order",
        "start > take > pay > xor; xor > end [${paid}]; xor > end2 [else]; "
        "declined > xor2; xor2 > end3 [${total > 5}]; xor2 > end4 [else]; down > end5; late > end6",
        users("take")
        + call("pay", "payment", "in amount=total", "out paid=ok")
        + event("boundary", "declined", 'error errorRef="e1"', attachedToRef="pay")
        + event("boundary", "down", 'error errorRef="e2"', attachedToRef="pay")
        + '<boundaryEvent id="late" name="late" attachedToRef="pay"><timerEventDefinition>'
        "<timeDuration>PT1H</timeDuration></timerEventDefinition></boundaryEvent>",
        engine,
    )
    payment = process(
        "payment",
        "start > xor; xor > check [${amount > 0}]; check > xor2; xor > refused [else]; "
        "xor2 > book [${fine}]; book > end; xor2 > refused [else]",
        users("book")
        + call("check", "checking", "out fine")
        + event("end", "refused", 'error errorRef="e1"'),
        engine,
    )
    checking = process("checking", "start > look > end", users("look"), engine)
    return {"order": order, "payment": payment, "checking": checking}


def write(folder, models):
    folder.mkdir(exist_ok=True)
    for stem, text in models.items():
        (folder / f"{stem}.bpmn").write_text(text, "utf-8")
    return folder


def random_system(seed, engine="camunda7"):
    """Three processes that decide by x and y, each before and after it calls the next."""
    pick = random.Random(seed).choice
    ins = ["in x", "in y", "in x=y", "in y=x", "in x:${7}"]
    outs = ["out x", "out y", "out x=y", "out y:${3}"]
    if engine != "flowable":
        ins, outs = [*ins, "in all"], [*outs, "out all"]

    def guard():
        return f"[${{{pick('xy')} {pick(['> 5', '== 3', '> 1'])}}}]"

    def task(name):
        return pick([users(name), f'<serviceTask id="{name}" name="{name}" own:class="Work"/>'])

    models = {}
    for level in range(3):
        name = f"S{seed}L{level}"
        flows = (
            f"start > xor; xor > a {guard()}; xor > c [else]; a > c > xor2; xor2 > b {guard()}; "
            f"xor2 > {pick(['end', 'end', 'refused'] if level else ['end'])} [else]; b > end2"
        )
        xml = task("a") + task("b")
        if "refused" in flows:
            xml += event("end", "refused", 'error errorRef="e1"')
        if level == 2:
            xml += task("c")
        else:
            mappings = dict.fromkeys(
                pick(side) for side in (ins, outs) for _ in range(pick([0, 1, 2]))
            )
            loop = "<multiInstanceLoopCharacteristics><loopCardinality>9</loopCardinality>"
            more = pick(["", "", "", f"{loop}</multiInstanceLoopCharacteristics>"])
            xml += call("c", f"S{seed}L{level + 1}", *mappings, more=more)
            if pick([True, False]):
                xml += event("boundary", "declined", 'error errorRef="e1"', attachedToRef="c")
                flows += f"; declined > xor3; xor3 > end3 {guard()}; xor3 > end4 [else]"
        models[name] = process(name, flows, xml, engine)
    return models
