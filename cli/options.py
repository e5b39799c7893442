"""The arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

from ..core.model.process import Priority
from ..core.model.suite import Conversion, Criterion
from ..exporters.settings import Wording

# The panels of --help. The few options that most people need have none, and so come first.
COVER, INPUT, LIMITS, OUTPUT = "What to cover", "Input", "What a test may do", "Output"
EARLIER, RESEARCH = "Earlier tests", "Published algorithms"
USUAL_FOLDER = "priopath-out"

Models = Annotated[
    list[str],
    Argument(
        metavar="MODEL...",
        help="BPMN, UML or flowchart files, or folders of them.",
        show_default=False,
    ),
]
Model = Annotated[
    str,
    Argument(
        metavar="MODEL",
        help="A BPMN, UML or flowchart file, or a folder of them.",
        show_default=False,
    ),
]
TdlByPriority = Annotated[
    str | None,
    Option(
        metavar="N",
        help="Test depth: cover all paths of N flows. Or by priority: high=3,low=1.",
        show_default="2",
        rich_help_panel=COVER,
    ),
]
HappyPath = Annotated[
    bool | None,
    Option(
        "--happy-path/--no-happy-path",
        help="Begin with the main way to success, tagged smoke.",
        show_default=False,
        rich_help_panel=COVER,
    ),
]
Ptl = Annotated[
    Priority | None,
    Option(
        case_sensitive=False,
        help=(
            "Test only the paths from flows of this priority or higher. "
            "Default: those from medium up, and every other flow once."
        ),
    ),
]
CriterionOption = Annotated[
    Criterion | None,
    Option(
        case_sensitive=False,
        show_default=Criterion.DEPTH,
        help="Paths of --tdl flows, all nodes, or prime paths.",
        rich_help_panel=COVER,
    ),
]
Collapse = Annotated[
    bool,
    Option(
        "--collapse",
        help="Count a chain with no decision as one flow of depth.",
        rich_help_panel=COVER,
    ),
]
ConversionOption = Annotated[
    Conversion,
    Option(
        case_sensitive=False,
        help="How bf, sc and pg turn priorities into requirements.",
        rich_help_panel=RESEARCH,
    ),
]
ProcessOption = Annotated[
    str | None,
    Option(
        "--process",
        metavar="ID_OR_NAME",
        help="Only this process, or those in this package.",
        rich_help_panel=INPUT,
    ),
]
Encoding = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The code page of any input that is not Unicode, such as cp1250.",
        rich_help_panel=INPUT,
    ),
]
Priorities = Annotated[
    list[str] | None,
    Option(
        metavar="SHEET", help="A priority sheet, as CSV or .xlsx. Of several, the later overrules."
    ),
]
ExpandCalls = Annotated[
    bool,
    Option(
        "--expand-calls",
        help="Put called processes in place of their calls.",
        rich_help_panel=INPUT,
    ),
]
EndToEnd = Annotated[
    bool | None,
    Option(
        "--end-to-end/--no-end-to-end",
        help="Run through calls, and through the messages between pools.",
        show_default=False,
        rich_help_panel=INPUT,
    ),
]
IgnoreGuards = Annotated[
    bool,
    Option(
        "--ignore-guards", help="Go by structure alone, and give no data.", rich_help_panel=LIMITS
    ),
]
WordingOption = Annotated[
    Wording | None,
    Option(
        case_sensitive=False,
        help="Scenarios with every step, or as a short specification.",
        show_default="script",
        rich_help_panel=OUTPUT,
    ),
]
LanguageOption = Annotated[
    str | None,
    Option(
        metavar="en|de|FILE",
        help="The language of the scenarios, or your own phrase file.",
        rich_help_panel=OUTPUT,
    ),
]
Folder = Annotated[
    str, Option("--out", metavar="DIR|-", help="The folder, or - for standard output.")
]
File = Annotated[str, Option("--out", metavar="FILE|-", help="The file, or - for standard output.")]
Verbose = Annotated[
    bool,
    Option(
        "--verbose",
        help="Print every process in detail, and cut no list short.",
        rich_help_panel=OUTPUT,
    ),
]
