"""A Prolog for Python that does not thrash.

>>> from prolog_ib import solve
>>> [answer["X"] for answer in solve("colour(red). colour(blue).", "colour(X)")]
['red', 'blue']
"""

from typing import TYPE_CHECKING, Any

from prolog_ib.errors import Halt, LimitExceeded, PrologError, PrologSyntaxError
from prolog_ib.events import Event
from prolog_ib.policies import Policy

__version__ = "0.1.0"
__all__ = [
    "Answer",
    "Answers",
    "Event",
    "Halt",
    "LimitExceeded",
    "Policy",
    "Prolog",
    "PrologError",
    "PrologSyntaxError",
    "String",
    "Term",
    "Variable",
    "solve",
]


def load_ipython_extension(shell: Any) -> None:
    """`%load_ext prolog_ib` adds the magics `%%prolog` and `%prolog`."""
    from prolog_ib.api.notebook import Notebook

    Notebook(shell).register()


if TYPE_CHECKING:
    from prolog_ib.api import Answer, Answers, Prolog, String, Term, Variable, solve
else:
    # The engine is imported on first use, so that `prolog_ib.csp` and `--help` start without it.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from prolog_ib import api

        return getattr(api, name)

    def __dir__():
        return sorted({*globals(), *__all__})
