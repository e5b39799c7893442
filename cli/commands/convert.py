"""priopath convert"""

from enum import StrEnum
from typing import Annotated

from typer import Option

from ...converters.bpmn.reader import is_bpmn
from ...converters.bpmn.writer import write_bpmn
from ...converters.encodings import UTF8, checked_encoding, encoding_of
from ...converters.flowchart.blocks import is_page
from ...converters.source import Source
from ...core.errors import PriopathError
from ...exporters.diagram.style import COLOURS
from ...exporters.formats import render_models
from .. import options
from ..inputs import load_one, refuse_users_work
from ..output.files import RECODED, is_same_file, write_on_record, write_one
from ..progress import with_progress


class Target(StrEnum):
    JSON = "json"
    DOT = "dot"
    GRAPHML = "graphml"
    BPMN = "bpmn"


def convert(
    model: options.Model,
    to: Annotated[
        Target,
        Option(
            case_sensitive=False,
            help="bpmn writes a BPMN file back, with the sheet's priorities in it.",
            show_default=False,
        ),
    ],
    out: options.File = "-",
    process: options.ProcessOption = None,
    encoding: options.Encoding = None,
    priorities: options.Priorities = None,
    expand_calls: options.ExpandCalls = False,
) -> None:
    """Write a model as JSON, DOT or GraphML, or put a sheet's priorities into its BPMN."""
    loaded = load_one(model, process, priorities, expand_calls, encoding)
    processes = loaded.items
    if to is not Target.BPMN:
        refuse_users_work(out, loaded.files)
        return write_on_record(out, with_progress(lambda _: render_models(processes, to)))
    refuse_users_work(out, priorities or (), is_model=True)
    source = Source(model, keep_spaces=True, encoding=checked_encoding(encoding))
    if is_page(source) or source.xml is None or not is_bpmn(source):
        raise PriopathError(
            f"{model}: --to bpmn needs a BPMN file. Keep using the sheet with --priorities."
        )
    content = write_bpmn(source.xml, processes, COLOURS)
    if not is_same_file(out, model):
        return write_on_record(out, content)
    is_recoded = encoding_of(source.data, source.encoding) != UTF8
    return write_one(out, content, why_copy=RECODED if is_recoded else "")
