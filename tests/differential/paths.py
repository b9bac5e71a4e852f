"""The switch that forces one program down each way of running it.

A file `tests/*/ways.py` may add to this. Its `PATHS` is a list of `Path`, and its `GENERATORS`
maps a name to `generate(rng, prefix) -> Generated`. Each generator meets each path.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path as File
from typing import NamedTuple

from tests.differential.generator import generate


class Path(NamedTuple):
    name: str
    prefix: str = ""  # goals to run first; `{depth}` is about the level of the shared bit
    options: Mapping = {"lookahead": None}  # for `Machine`
    direct: str = "off"
    constants: Mapping = {}  # by dotted name, to hold during the run
    prepare: Callable = lambda program: None  # once it is loaded
    reached: Callable = lambda stats: True  # whether a run really went this way
    policies: tuple = ("backjump", "adaptive")


def _make_dynamic(program):
    for key in list(program.predicates):
        program.declare(key, dynamic=True)


def _settle_soon(program):
    _make_dynamic(program)
    for predicate in program.predicates.values():
        predicate.calls_to_settle = 3


STATIC = Path("static")
_OWN = [
    STATIC,
    Path(
        "large",
        constants={
            "prolog_ib.compiler.predicates._MOST_CLAUSES": 0,
            "prolog_ib.compiler.predicates._MOST_SWITCHED": 0,
            "prolog_ib.compiler.facts._MOST_ROWS": 0,
            "prolog_ib.engine.lookup.SMALL": 1,
        },
    ),
    Path("switched", constants={"prolog_ib.compiler.predicates._MOST_CLAUSES": 1}),
    Path("dynamic", prepare=_make_dynamic),
    Path("settled", prepare=_settle_soon),
    Path("deep", prefix="open_choices({depth}), "),
    Path("careful", prefix="dif(_, _), "),
    Path("traced", options={"trace": lambda event: None, "lookahead": None}),
    Path("planned", options={"lookahead": "always"}, reached=lambda stats: stats.planned > 0),
    Path(
        "direct",
        direct="always",
        reached=lambda stats: stats.direct > 0,
        policies=("backjump", "adaptive", "chronological"),
    ),
    Path("default", options={}, direct="hot"),
]


def _gather():
    paths, generators = {path.name: path for path in _OWN}, {"general": generate}
    for file in sorted(File(__file__).parent.parent.glob("*/ways.py")):
        module = import_module(f"tests.{file.parent.name}.ways")
        paths |= {path.name: path for path in getattr(module, "PATHS", ())}
        generators |= getattr(module, "GENERATORS", {})
    return paths, generators


PATHS, GENERATORS = _gather()
