"""Calls into Python. They convert values as the public interface does, and so are part of it."""

from prolog_ib.engine.registry import late

late("prolog_ib.api.calls", "py_call py_iter py_setattr py_is_object")
