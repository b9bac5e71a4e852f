"""Accounts of a search: its trace, its tree, policies compared, and why it failed."""
