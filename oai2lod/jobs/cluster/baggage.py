"""What many tasks share, packed with the user's code so that it works on another machine."""

import ast
import pickle
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from hashlib import sha256
from importlib import import_module
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import Any

from oai2lod.resources import built_in_files
from oai2lod.steps.python import Function


@cache
def release() -> str:
    """With a digest of the stylesheets and vocabularies, which each machine has its own of."""
    digests = sorted(sha256(file.read_bytes()).digest() for file in built_in_files())
    return f"{version('oai2lod')} (built-in files {sha256(b''.join(digests)).hexdigest()[:8]})"


@cache
def module_digest(name: str) -> str:
    """Kept, since a process goes on running a module that is replaced on disk."""
    file = getattr(import_module(name), "__file__", None)
    # A compiled module differs by platform.
    is_source = file and file.endswith(".py")
    return sha256(Path(str(file)).read_text("latin-1").encode()).hexdigest() if is_source else ""


@dataclass(frozen=True)
class Baggage:
    pickled: bytes
    # The modules that lie beside the config, by their path from there.
    code: dict[str, bytes]
    # The installed modules of plug-ins and steps, with their digests.
    installed: dict[str, str]

    @classmethod
    def of(cls, thing: object) -> "Baggage":
        packer = _Packer(buffer := BytesIO())
        packer.dump(thing)
        installed = {name: module_digest(name) for name in sorted(packer.modules)}
        return cls(buffer.getvalue(), packer.code, installed)

    def unpack(self, folder: Path) -> Any:
        """`folder` holds the code."""
        return _Unpacker(self.pickled, folder).load()


def _moved(module: str, name: str, source: bytes, file: str, folder: Path = Path()) -> Function:
    return Function(module, name, source, folder / file)


class _Packer(pickle.Pickler):
    def __init__(self, buffer: BytesIO) -> None:
        super().__init__(buffer, pickle.HIGHEST_PROTOCOL)
        self.code: dict[str, bytes] = {}
        self.modules: set[str] = set()

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, type):
            if any(base.__module__.startswith("oai2lod.") for base in thing.__mro__):
                self._needs(thing.__module__)
        elif isinstance(thing, Function):
            if thing.file is None:
                self._needs(thing.module)
                return NotImplemented
            folder = thing.file.parents[thing.module.count(".") + (thing.file.stem == "__init__")]
            self._take(folder, thing.file, thing.source)
            file = thing.file.relative_to(folder).as_posix()
            return _moved, (thing.module, thing.name, thing.source, file)
        return NotImplemented

    def _needs(self, module: str) -> None:
        if module.partition(".")[0] not in ("oai2lod", *sys.stdlib_module_names):
            self.modules.add(module)

    def _take(self, folder: Path, file: Path, source: bytes) -> None:
        """A module, and all in the folder that it imports, be it only inside a function."""
        path = file.relative_to(folder)
        if path.as_posix() in self.code:
            return
        self.code[path.as_posix()] = source
        for name in (path.parent.parts, *_imports(source, path.parent.parts)):
            for length in range(1, len(name) + 1):
                stem = folder.joinpath(*name[:length])
                for found in filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py")):
                    self._take(folder, found, found.read_bytes())


class _Unpacker(pickle.Unpickler):
    def __init__(self, pickled: bytes, folder: Path) -> None:
        super().__init__(BytesIO(pickled))
        self._folder = folder

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return partial(_moved, folder=self._folder) if found is _moved else found


def _imports(source: bytes, package: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """The dotted names that may be modules."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        # Importing it fails there as it does here.
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else ()
            module = (*above, *(node.module.split(".") if node.module else ()))
            yield from ((*module, alias.name) for alias in node.names)
