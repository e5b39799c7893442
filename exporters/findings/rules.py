"""What each code of `check` means, and its usual cure, for tools that list a linter's rules."""

from ...core.diagnostics import Code, Hint
from .entries import UNUSABLE

RULES: dict[str, tuple[str, str]] = {
    UNUSABLE: ("A model cannot be read or checked.", "Do what the message says, and check again."),
    Code.NO_START: ("A process has no start event.", "Add one, with a flow that leaves it."),
    Code.DEAD_END: ("No flow leaves a node.", "Lead it on, or to an end event."),
    Code.NEVER_ENDS: ("A loop has no way out.", "Add a branch that leaves it."),
    Code.JOIN_NEVER_FIRES: (
        "A join's branches never all arrive.",
        "Use the kind of gateway that split them.",
    ),
    Code.JOIN_CAN_BLOCK: (
        "Some runs wait at a join for ever.",
        "Use the kind of gateway that split them.",
    ),
    Code.TOKEN_CAP: (
        "A split in a loop keeps adding tokens.",
        "Join its branches inside the loop.",
    ),
    Code.UNCAUGHT_ERROR: ("Nothing catches a sub-process's error.", "Add a catching event."),
    Code.UNREACHABLE: ("No run reaches a node.", "Connect it, or remove it."),
    Code.NEVER_TAKEN: ("No complete run takes a flow.", "Mend what blocks the runs through it."),
    Code.COMPENSATION: (
        "No run starts a compensation handler.",
        "Throw the compensation, or remove it.",
    ),
    Code.IMPOSSIBLE_FLOW: ("No data can take a flow.", "Correct its guard, or those before it."),
    Code.NO_BRANCH: ("Some values fit no branch.", "Add a default flow, or widen a guard."),
    Code.OVERLAPPING_GUARDS: ("Two guards can be true at once.", "Narrow one of them."),
    Code.DANGLING_FLOW: ("A flow lacks an end.", "Connect it, or remove it."),
    Code.DOUBLE_FLOW: ("Two flows have the same ends.", "Remove one."),
    Code.ANSWERS_ON_PARALLEL: (
        "A parallel split's flows say yes and no.",
        "Make it an exclusive gateway.",
    ),
    Code.UNJOINED_SPLIT: ("Parallel branches merge without a join.", "Add a parallel join."),
    Code.DUPLICATE_ID: ("Two elements share an id.", "Give one of them another."),
    Code.UNATTACHED_EVENT: (
        "A boundary event or event sub-process is misplaced.",
        "Attach or unlink it.",
    ),
    Code.LINK_GUESSED: ("No link has the name of a link throw.", "Give both ends one name."),
    Code.CALL_NOT_FOUND: ("A callee is in none of the files.", "Name the called file too."),
    Code.AMBIGUOUS_CALL: ("Several files hold a callee.", "Name only the one that is meant."),
    Code.RECURSIVE_CALL: ("A call leads back into its caller.", "Test the callee by itself."),
    Code.DUPLICATE_PROCESS_ID: (
        "Two executable processes share an id.",
        "Give one of them another.",
    ),
    Code.DUPLICATE_START_MESSAGE: (
        "One message starts two processes.",
        "Rename one, or use a signal.",
    ),
    Code.MISSPELT_CALLEE: ("A call just misses the id of a process.", "Correct the call."),
    Code.MISSPELT_MESSAGE: ("A message just misses a name that exists.", "Spell the two alike."),
    Code.MISSPELT_SIGNAL: (
        "A signal's throw and catcher just miss each other.",
        "Spell the two alike.",
    ),
    Code.MISSPELT_CODE: (
        "An error or escalation code just misses another.",
        "Spell the two alike.",
    ),
    Code.MISSPELT_VARIABLE: ("A guard's variable just misses another.", "Spell the two alike."),
    Code.VALUE_NOT_RETURNED: (
        "A call does not hand back a value that is read next.",
        "Map it out.",
    ),
    Code.UNDRAWN_FLOW: ("A UML flow is on no diagram.", "Draw it, or delete it from the model."),
    Code.STRAY_FLOW: (
        "A UML flow leads from a control node to itself.",
        "Delete it from the model.",
    ),
    Code.UNCONNECTED: ("A UML action has no flow.", "Connect it, or remove it."),
    Code.NOT_A_STEP: ("A flow with a priority only carries data.", "Mark a control flow instead."),
    Code.NO_DIAGRAM: ("An export has no diagrams.", "Export the model with its diagrams."),
    Code.MISSING_FILE: ("A model refers to a file that is not there.", "Put that file beside it."),
    Code.XML_REPAIRED: (
        "The XML has a bad namespace or prefix.",
        "Save the file again from its tool.",
    ),
    Code.PROJECT_OPEN: (
        "A project has changes in a file beside it.",
        "Close the project in its tool.",
    ),
    Code.PROJECT_DAMAGED: (
        "A part of a project cannot be read.",
        "Repair the project in its tool.",
    ),
    Code.UNKNOWN_PRIORITY: ("A priority has an unknown value.", "Use high, medium or low."),
    Code.AUTOMATIC_IGNORED: (
        'The mark "automatic" cannot be used.',
        "Put yes or no on an activity or lane.",
    ),
    Code.UNKNOWN_ID: (
        "A sheet's row names nothing in the models.",
        "Correct the row, or remove it.",
    ),
    Code.CONFLICTING_ROWS: ("Two rows of a sheet disagree.", "Remove one."),
    Hint.READ_AS: (
        "A model can mean two things, and was read as one.",
        "Change it if you mean the other.",
    ),
    Hint.NOT_SUPPORTED: (
        "The model is valid, but priopath does not follow it.",
        "Test that part by hand.",
    ),
    Hint.UNLABELLED_DECISION: (
        "A decision lacks its question or its answers.",
        "Label it and its flows.",
    ),
    Hint.SYSTEM_LANE: ("The tester is told to do a system's tasks.", "Mark the lane as automatic."),
    Code.SYNTAX_ERROR: ("A diagram in a text cannot be read.", "Correct the line that is named."),
    Code.POOLS_DEADLOCK: ("Pools can wait for each other for ever.", "Let one of them send first."),
    Code.CALL_TOO_DEEP: ("A call is too deep to be expanded.", "Name fewer processes in one run."),
}


def rule_of(code: str) -> tuple[str, str]:
    """Return a code's description and cure. A stored suite can bring a code from elsewhere."""
    return RULES.get(code, (f"A finding of the kind {code}.", "Do what its message says."))
