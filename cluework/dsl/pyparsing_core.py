"""pyparsing's core, without the rest of its package.

`import pyparsing` also builds many ready-made grammars and loads `unittest`. We use none of that, and it takes about a
sixth of a small puzzle's time. Here the core is loaded as a module of our own, which also keeps it apart from the
settings of a host program that uses pyparsing itself.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

__all__ = ["core"]

if TYPE_CHECKING:
    import pyparsing as core
else:
    # A module with a __path__ is a package, and Python looks for its modules there.
    __path__ = getattr(find_spec("pyparsing"), "submodule_search_locations", [])
    try:
        core = import_module(".core", __name__)
    except ImportError:  # A later release may need its package, and a bundled program has no folder for it.
        core = import_module("pyparsing")
