"""The templates. What is put into the picture and the report is escaped."""

from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import jinja2


def template(name: str) -> "jinja2.Template":
    return _environment(escapes=not name.endswith(".jinja")).get_template(name)


@cache
def _environment(escapes: bool) -> "jinja2.Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or ""),
        autoescape=escapes,
        auto_reload=False,  # or each page would look at the files again
        bytecode_cache=_bytecode_cache(),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        finalize=_rounded,
    )
    environment.globals["verbatim"] = _verbatim
    return environment


def _bytecode_cache() -> "jinja2.BytecodeCache | None":
    """Keep the compiled templates, as compiling takes an eighth of a small run.

    Jinja puts them in a temporary folder that only this user can enter. They hold nothing of any
    model, and a run can do without them.
    """
    import jinja2

    class Cache(jinja2.FileSystemBytecodeCache):
        def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
            with suppress(OSError):
                super().dump_bytecode(bucket)

    with suppress(OSError, RuntimeError):
        return Cache(pattern="priopath-%s.cache")
    return None


@cache
def _verbatim(name: str) -> str:
    """A file that has nothing to fill in. To include it would take as long as to compile it."""
    return files(f"{__package__}.templates").joinpath(name).read_text("utf-8")


def _rounded(value: object) -> object:
    """A tenth of a pixel is precise enough."""
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else value
