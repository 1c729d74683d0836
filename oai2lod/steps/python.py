"""A user's own function as a step."""

import importlib
import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any

from pydantic import ConfigDict, PlainSerializer, PlainValidator

from oai2lod.config import mistake, suggestion
from oai2lod.errors import RecordError, described
from oai2lod.record import Record
from oai2lod.steps.base import Context, Step

# Calling one of these runs none of its code.
_DEFERRED = (inspect.isgeneratorfunction, inspect.iscoroutinefunction, inspect.isasyncgenfunction)


@dataclass(frozen=True)
class Function:
    module: str
    name: str
    # The whole module's, since the function may use anything in it.
    source: bytes
    # Set for a module beside the config. It is run from `source`, so workers need no such file.
    file: Path | None = None

    @classmethod
    def find(cls, module: str, name: str, folder: Path | None) -> "Function":
        """Raises ValueError."""
        parts = module.split(".")
        if not all(part.isidentifier() for part in (*parts, *name.split("."))):
            raise ValueError('write it like "my_steps:fix_title", for a function in my_steps.py')
        stem = folder.joinpath(*parts) if folder else None
        files = (stem.with_suffix(".py"), stem / "__init__.py") if stem else ()
        try:
            if file := next(filter(Path.is_file, files), None):
                found = cls(module, name, file.read_bytes(), file)
            else:
                path = getattr(importlib.import_module(module), "__file__", None)
                found = cls(module, name, Path(path).read_bytes() if path else b"")
            own = loaded(found)
        except (Exception, SystemExit) as error:
            if isinstance(error, ModuleNotFoundError) and error.name in (module, parts[0]):
                where = f"there is no {files[0]}, and " if files else ""
                raise ValueError(f"{where}no module {module} is installed") from error
            raise ValueError(f"{module} cannot be loaded: {described(error)}") from error
        if not hasattr(own, first := name.partition(".")[0]):
            known = [key for key, value in vars(own).items() if inspect.isfunction(value)]
            raise ValueError(f'{module} has no function "{name}"; {suggestion(first, known)}')
        return found

    def load(self) -> Any:
        return reduce(
            lambda owner, part: getattr(owner, part, None), self.name.split("."), loaded(self)
        )


@lru_cache(maxsize=64)
def loaded(function: Function) -> Any:
    """The function's module."""
    if function.file is None:
        return importlib.import_module(function.module)
    # A name of its own: the file may have been edited, or be called like an installed module.
    digest = sha256(bytes(function.file) + function.source).hexdigest()
    name = f"_oai2lod_step_{digest[:16]}"
    if name not in sys.modules:
        package = function.file.name == "__init__.py"
        folder = str(function.file.parents[function.module.count(".") + package])
        if folder not in sys.path:
            sys.path.append(folder)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(function.file)
        module.__package__ = function.module if package else function.module.rpartition(".")[0]
        try:
            exec(compile(function.source, function.file, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


class PythonStep(Step):
    """Calls `function(record, **options)`, with `context` too if the function takes that."""

    model_config = ConfigDict(extra="allow")

    do: Annotated[
        Function,
        PlainValidator(lambda function: function),
        PlainSerializer(lambda f: [f.module, f.name, sha256(f.source).hexdigest()]),
    ]
    """The function, as "module:function". The table's other keys are its options."""

    def check(self) -> None:
        """Raises a mistake unless the function can be called with these options."""
        function, options = self.do.load(), self.model_extra or {}
        if inspect.isclass(function):
            raise mistake(
                f"{self.do.name} is a class; that must be a subclass of oai2lod.Step, and be named"
                " by its entry point in the group oai2lod.steps",
                "do",
            )
        if not inspect.isroutine(function) or any(is_kind(function) for is_kind in _DEFERRED):
            raise mistake(f"{self.do.name} must be a plain function that takes a record", "do")
        parameters = list(inspect.signature(function).parameters.values())
        if not parameters:
            raise mistake(f"{self.do.name}() must take the record as its first argument", "do")
        named = {
            p.name: p for p in parameters[1:] if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
        }
        named.pop("context", None)
        for key in options:
            open_ended = parameters[-1].kind is inspect.Parameter.VAR_KEYWORD
            if key in ("context", parameters[0].name) or not (key in named or open_ended):
                hint = suggestion(key, [*named, "where"])
                raise mistake(f"{self.do.name}() has no such option; {hint}", key)
        for key, parameter in named.items():
            if parameter.default is parameter.empty and key not in options:
                raise mistake(f"{self.do.name}() needs this option; add it to the step", key)

    @cached_property
    def _takes_context(self) -> bool:
        return "context" in inspect.signature(self.do.load()).parameters

    def apply(self, record: Record, context: Context) -> None:
        function: Callable[..., object] = self.do.load()
        extra = {"context": context} if self._takes_context else {}
        check_result(function(record, **(self.model_extra or {}), **extra), record)


def check_result(result: object, record: Record) -> None:
    """A step that returns a new record, or False, would otherwise do nothing in silence."""
    if result is not None and result is not record:
        raise RecordError(
            f"it returned {type(result).__name__}; change the record in place, "
            "or raise oai2lod.Dropped to drop it"
        )
