"""The search, drawn: events grow a model, which is folded, laid out and put in a page."""

from prolog_ib.explain.tree.page import SearchTree
from prolog_ib.explain.tree.searches import SIZE, Policies, problem_tree, query_tree

__all__ = ["SIZE", "Policies", "SearchTree", "problem_tree", "query_tree"]
