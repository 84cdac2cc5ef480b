"""Makes a folder with a main.py behave as an ordinary Python program.

componentize-py imports this module while it builds, and the component is a snapshot of the memory at that moment. So
libraries are imported here, once for all federates. The program's own modules are only compiled: they run at each
start, when the arguments, the environment and the seed are known.
"""

import ast
import atexit
import gc
import importlib
import importlib.util
import io
import os
import sys
import traceback
from collections.abc import Iterator
from types import ModuleType

from componentize_py_types import Err
from wasmrti_modules import Modules, read_folder
from wit_world import exports

# componentize-py mounts the folders of its search path by their numbers.
LAUNCHER, SDK, PROGRAM, PACKAGES = "/0", "/1", "/2", "/3"

NOT_THE_PROGRAM = {"__pycache__", "node_modules", "site-packages", "target", "venv"}
USELESS_IN_A_SANDBOX = {"curses", "ensurepip", "idlelib", "pydoc_data", "tkinter", "turtledemo", "venv", "_pyrepl"}
ALWAYS_NEEDED = ["encodings.latin_1", "encodings.utf_16_be", "random", "wasmrti"]
HIDDEN_FRAMES = (f"{LAUNCHER}/", "<frozen importlib", f"{SDK}/wasmrti/_federate.py", f"{SDK}/wasmrti/_host.py")


def describe(error: BaseException) -> str:
    """A traceback without the frames that only pass calls on."""
    report = traceback.TracebackException.from_exception(error)
    pending = [report]
    while pending:
        part = pending.pop()
        part.stack[:] = [frame for frame in part.stack if not frame.filename.startswith(HIDDEN_FRAMES)]
        pending += [inner for inner in (part.__cause__, part.__context__, *(part.exceptions or ())) if inner]
    return "".join(report.format()).replace(f'File "{SDK}/', 'File "').replace(f'File "{PACKAGES}/', 'File "')


def imports(program: Modules, name: str) -> Iterator[tuple[str, int | None]]:
    """Each module that `name` may import, with the line if it always does."""
    source = program.sources[name]
    tree = ast.parse(program.get_source(name))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node.lineno if node in tree.body else None) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = name if source.is_package else name.rpartition(".")[0]
            if node.level and node.level > len(package.split(".") if package else ()):
                continue
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield module, node.lineno if node in tree.body else None
            yield from ((f"{module}.{alias.name}", None) for alias in node.names)


def prepare(program: Modules, name: str, needed: bool, seen: set[tuple[str, bool]]) -> None:
    """Compiles a module of the program and those that it imports, and imports their libraries."""
    if (name, needed) in seen:
        return
    seen.add((name, needed))
    if name in sys.modules and getattr(sys.modules[name], "__loader__", None) is not program:
        raise ImportError(f"{program.sources[name].path} has the name of a module that the SDK uses; rename it")
    program.get_code(name)
    if "." in name:
        prepare(program, name.rpartition(".")[0], needed, seen)
    for module, line in imports(program, name):
        if module in program.sources:
            prepare(program, module, needed and line is not None, seen)
        elif module.partition(".")[0] not in program.sources:
            try:
                importlib.import_module(module)
            except Exception as error:
                if needed and line is not None:
                    error.add_note(f"{program.sources[name].path} imports {module} at line {line}.")
                    if isinstance(error, ModuleNotFoundError) and error.name == module.partition(".")[0]:
                        error.add_note("List a pure Python package in requirements.txt, beside main.py.")
                    raise
    # Typed classes do nothing but define, and a large FOM has thousands.
    if "." not in name and "wasmrti bindgen" in program.get_source(name).partition("\n")[0]:
        importlib.import_module(name)


def build() -> Modules:
    sys.path.remove(PROGRAM)
    for name in ALWAYS_NEEDED:
        importlib.import_module(name)
    # The first traceback imports what later ones need.
    describe(NameError("", name="x"))
    program = Modules(read_folder(PROGRAM, leave_out=NOT_THE_PROGRAM))
    sys.meta_path.insert(0, program)
    prepare(program, "main", True, set())
    # For the imports that cannot be seen coming, which libraries make inside their functions.
    standard = os.path.dirname(ast.__file__)
    libraries = read_folder(PACKAGES, f"{PACKAGES}/") | read_folder(standard, f"{standard}/", USELESS_IN_A_SANDBOX)
    sys.meta_path.append(Modules(libraries))
    sys.path.clear()
    sys.path_importer_cache.clear()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True, write_through=False, errors="backslashreplace")
    # The collector writes to what it visits, and federates share only the pages that nobody has written to.
    gc.collect()
    gc.freeze()
    return program


try:
    program = build()
except Exception as error:
    # `wasmrti build` shows what stands between the marks, and not componentize-py's own traceback.
    print(f"<wasmrti>{describe(error)}</wasmrti>", file=sys.stderr)
    raise


def run_main() -> bool:
    """Whether the program has succeeded."""
    main = sys.modules["__main__"] = ModuleType("__main__")
    main.__file__, main.__loader__ = "main.py", program
    program.sources["__main__"] = program.sources["main"]
    try:
        exec(program.get_code("main"), vars(main))
    except SystemExit as request:
        if request.code not in (None, 0):
            print(f"exit status {request.code}" if isinstance(request.code, int) else request.code, file=sys.stderr)
            return False
    except BaseException as error:
        sys.stdout.flush()
        sys.stderr.write(describe(error))
        return False
    return True


class Run(exports.Run):
    def run(self) -> None:
        succeeded = run_main()
        atexit._run_exitfuncs()
        sys.stdout.flush()
        if not succeeded:
            raise Err(None)
