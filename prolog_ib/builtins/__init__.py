"""The built-in predicates, one module a topic. Importing a module registers its predicates."""

import importlib
import os

for _entry in sorted(os.listdir(os.path.dirname(__file__))):
    if not _entry.startswith(("_", ".")):
        importlib.import_module(f"{__name__}.{_entry.removesuffix('.py')}")
