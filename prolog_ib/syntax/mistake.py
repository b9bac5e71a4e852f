"""A syntax error, before its line and column are known."""


class Mistake(Exception):
    def __init__(self, reason: str, offset: int) -> None:
        super().__init__(reason)
        self.reason = reason
        self.offset = offset  # from the start of the clause
