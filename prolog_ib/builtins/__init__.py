"""The built-in predicates, one module a topic. Importing a module registers its predicates.

Every module of this folder is imported here. One that should wait until it is needed lies
elsewhere, and a module here names it to `engine.registry.late`.
"""

import os
from importlib import import_module

for _entry in sorted(os.listdir(os.path.dirname(__file__))):
    if _entry.removesuffix(".py").isidentifier() and not _entry.startswith("_"):
        import_module(f"{__name__}.{_entry.removesuffix('.py')}")
