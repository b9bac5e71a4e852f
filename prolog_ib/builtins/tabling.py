"""Tabling, which most programs never import."""

from prolog_ib.engine.registry import late

late(
    "prolog_ib.tabling.predicates",
    """table untable tnot not_exists current_table abolish_all_tables abolish_private_tables
    abolish_shared_tables abolish_module_tables abolish_table_subgoals""",
)
