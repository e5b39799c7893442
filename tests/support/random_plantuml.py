"""Random activity diagrams in PlantUML. They have few different texts, so that many repeat."""

import random

STEPS = ["Pay", "Ship it", "**Check** the\\nform", "审批", "Ask (twice)", "a; b", "Note it\ndown"]
QUESTIONS = ["Paid?", "size(x) > 1", "size(x) < 1", "In stock?"]
SIMPLE = ["step"] * 5 + ["lane", "note", "comment"]
NESTED = ["if", "if", "switch", "while", "repeat", "fork", "split", "partition"]


def diagram(lines):
    return "\n".join(["@startuml", *lines, "@enduml", ""])


def current(seed):
    """The statements of a diagram, each of which may have several lines."""
    rng = random.Random(seed)

    def block(depth, endings=()):
        lines = [f":{rng.choice(STEPS)};"]
        for _ in range(rng.randint(0, 2) if depth else 3):
            kind = rng.choice(SIMPLE + NESTED * (depth < 3 and rng.random() < 0.8))
            lines += simple(kind) if kind in SIMPLE else compound(kind, depth + 1, endings)
        return lines

    def simple(kind):
        return {
            "step": [f":{rng.choice(STEPS)};"],
            "lane": [f"|Lane {rng.randrange(3)}|"],
            "note": [":Read;", rng.choice(["note left: stop", "note right\n:else;\nend note"])],
            "comment": [rng.choice(["' stop", "/' if\n(x) '/", ""])],
        }[kind]

    def compound(kind, depth, endings):
        question = rng.choice(QUESTIONS)
        yes, no = rng.choice([("yes", "no"), ("[ok]", "[else]"), ("", "")])

        def label(word, text):
            return f" {word}({text})" if text else ""

        if kind == "if":
            lines = [f"if ({question}) then{label('', yes)}", *block(depth, endings)]
            if rng.random() < 0.3:
                lines.append(rng.choice(["stop", "end", ":Leave;\ndetach", *endings]))
            if rng.random() < 0.3:
                lines += [f"{rng.choice(['else if', 'elseif'])} (Late?) then (very)", *block(depth)]
            if rng.random() < 0.6:
                lines += ["else" + label("", no), *block(depth, endings) * rng.randrange(2)]
            return [*lines, rng.choice(["endif", "end if", "ENDIF"]), *simple("step")]
        if kind == "switch":
            cases = ["case (> 1)", *block(depth), "case (< 1)", *block(depth), "case (other)"]
            return [f"switch ({question})", *cases, "endswitch"]
        backward = ["backward :Undo;"] * (rng.random() < 0.3)
        if kind == "while":
            body = block(depth, ["break"]) + backward
            return [f"while ({question}){label('is ', yes)}", *body, "endwhile" + label("", no)]
        if kind == "repeat":
            test = f"repeat while ({question}){label('is ', yes)}{label('not ', no)}"
            return [
                rng.choice(["repeat", "repeat :Try;"]),
                *block(depth, ["break"]),
                *backward,
                test,
            ]
        if kind == "partition":
            return ['partition "A part" {', *block(depth, endings), "}"]
        return [kind, *block(depth), f"{kind} again", ":Wait;", *block(depth), f"end {kind}"]

    return ["|Lane 0|", "start", *block(0), "stop"]


def legacy(seed):
    rng = random.Random(seed)
    names = ['"Pay"', "Pay", '"Ship it"', "Wrap", '"审批"', "===B1===", "checked"]
    lines = ['(*) --> "Check the form" as checked']
    reached = ["checked"]

    def arrow(label=""):
        shaft = rng.choice(["-->", "->", "-up->", "-l->", "..>", "-[#red]->"])
        reached.append(rng.choice(names))
        return f"{shaft}{label} {reached[-1]}"

    for number in range(rng.randint(2, 8)):
        source = rng.choice(["", *reached]) + " "
        if rng.random() < 0.3 and "=" not in source:  # PlantUML would draw a second bar
            head = rng.choice(["", source + "--> "]) + f'if "Case {number}?" then'
            lines += [head, arrow("[yes]"), "else", arrow(" [no]"), "endif"]
        else:
            lines.append(source + arrow())
    return [*lines, "--> (*)"]


def samples():
    """Seeds for the fuzzer."""
    return [diagram(make(seed)).encode() for make in (current, legacy) for seed in range(4)]


_HIGH = "' priopath: high"
# Each way to mark a priority, with what it marks. " / " parts the lines.
MARKED = [
    ("start / :a; <<high>> / :b;", ["a"]),
    (f"start / :a; / {_HIGH} / :b;", ["b"]),
    (f"{_HIGH} / start / :a;", ["all"]),
    (f"{_HIGH} / title T / :a; / :b;", ["all"]),
    (f"start / {_HIGH} / if (q) then / :a; / endif", ["q"]),
    (f"start / if (q) then / {_HIGH} / else / :a; / endif / :b;", ["q -yes> b"]),
    (f"start / if (q) then / :a; / {_HIGH} / else / :b; / endif", ["q -no> b"]),
    (f"start / if (q) then (yes) / {_HIGH} / -> / :a; / endif", ["q -yes> a"]),
    (f"start / switch (q) / {_HIGH} / case (1) / :a; / case (2) / :b; / endswitch", ["q -1> a"]),
    (f"{_HIGH} / |L| / start / :a;", ["L"]),
    (f"start / {_HIGH} / partition P {{ / :a; / :b; / }} / :c;", ["a", "b"]),
    (f'{_HIGH} / (*) --> "a" <<high>> / {_HIGH} / --> "b" / --> "c"', ["all", "a", "b"]),
    (f'(*) --> if "q" then / {_HIGH} / -->[y] "a" / else / -->[n] "b" / endif', ["q -y> a"]),
]
