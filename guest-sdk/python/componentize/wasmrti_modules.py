"""An importer that works from memory, because a running federate has no files but its mounts."""

import os
import zlib
from collections.abc import Container, Sequence
from dataclasses import dataclass
from importlib.abc import InspectLoader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import decode_source
from types import CodeType, ModuleType


@dataclass
class Source:
    path: str
    """As tracebacks show it."""
    compressed: bytes
    is_package: bool
    code: CodeType | None = None


def read_folder(root: str, shown_as: str = "", leave_out: Container[str] = ()) -> dict[str, Source]:
    """Every module under `root`, by its dotted name."""
    found = {}
    for folder, folders, files in os.walk(root):
        folders[:] = [name for name in folders if name.isidentifier() and name not in leave_out]
        inside = folder[len(root) :].split("/")[1:]
        for name in files:
            if not name.endswith(".py") or name.startswith("."):
                continue
            with open(f"{folder}/{name}", "rb") as file:
                source = Source(
                    shown_as + "/".join([*inside, name]), zlib.compress(file.read(), 1), name == "__init__.py"
                )
            found[".".join(inside if source.is_package else [*inside, name[:-3]])] = source
            for depth in range(1, len(inside) + 1):
                found.setdefault(
                    ".".join(inside[:depth]), Source(shown_as + "/".join(inside[:depth]), zlib.compress(b""), True)
                )
    return found


class Modules(MetaPathFinder, InspectLoader):
    def __init__(self, sources: dict[str, Source]) -> None:
        self.sources = sources

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        source = self.sources.get(fullname)
        if source is None:
            return None
        spec = ModuleSpec(fullname, self, origin=source.path, is_package=source.is_package)
        spec.has_location = True
        return spec

    def get_source(self, fullname: str) -> str:
        return decode_source(zlib.decompress(self.sources[fullname].compressed))

    def get_code(self, fullname: str) -> CodeType:
        source = self.sources[fullname]
        if source.code is None:
            source.code = compile(zlib.decompress(source.compressed), source.path, "exec", dont_inherit=True)
        return source.code
