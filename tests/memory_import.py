"""Imports generated packages from their texts, and byte-compiles a text only once.

Each package still runs its own copy of the runtime, so packages share no classes and no state.
"""

import linecache
import sys
from functools import lru_cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from itertools import count
from pathlib import Path

from cspec import runtime

_RUNTIME = Path(runtime.__file__).parent
_numbers = count()
_packages = {}


@lru_cache(maxsize=512)
def _code(path, text):
    name = f"generated-{next(_numbers)}/{path}"
    # A traceback finds its lines here.
    linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
    return compile(text, name, "exec", dont_inherit=True)


class _Importer:
    def find_spec(self, name, path=None, target=None):
        package, *parts = name.split(".")
        if package not in _packages:
            return None
        for file in "/".join([*parts, "__init__.py"]), "/".join(parts) + ".py":
            if file in _packages[package]:
                spec = ModuleSpec(name, self, origin=file, is_package=file.endswith("__init__.py"))
                if spec.parent == name and parts[:1] == ["_runtime"]:
                    # The runtime finds its questions by listing a folder.
                    spec.submodule_search_locations = [str(_RUNTIME.joinpath(*parts[1:]))]
                return spec
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        files, file = _packages[module.__name__.partition(".")[0]], module.__spec__.origin
        exec(_code(file, files[file]), vars(module))


sys.meta_path.insert(0, _Importer())


def import_package(name, files):
    """Imports the files, whose paths start inside the package, under a name of their own."""
    alias = f"{name}_{next(_numbers)}"
    _packages[alias] = files
    return import_module(alias)


def forget(package):
    """A long fuzzing run would otherwise keep thousands of packages."""
    alias = package.__name__
    for name in [name for name in sys.modules if name.startswith(f"{alias}.")]:
        del sys.modules[name]
    del sys.modules[alias], _packages[alias]
