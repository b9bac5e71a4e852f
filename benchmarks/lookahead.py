"""Prolog programs with and without forward checking: `python benchmarks/lookahead.py`."""

from __future__ import annotations

from pathlib import Path
from time import process_time

from prolog_ib import LimitExceeded, Prolog

ROOT = Path(__file__).parent.parent
MOST_INFERENCES = 2_000_000
ROUNDS = 3


def measure(file: Path, goal: str, policy: str, lookahead: str | None) -> tuple[int, float] | None:
    """Inferences and the least CPU time, compilation included. None if the search gives up."""
    times = []
    for _ in range(ROUNDS):
        prolog = Prolog(file, policy, max_inferences=MOST_INFERENCES)
        started = process_time()
        with prolog.query(goal, lookahead=lookahead) as answers:
            try:
                next(answers, None)
            except LimitExceeded:
                return None
        times.append(process_time() - started)
    return answers.stats.inferences, min(times)


def main() -> None:
    print("| Program | chronological | with forward | backjump | with forward | time ÷ backjump |")
    print("|---|--:|--:|--:|--:|--:|")
    for file in sorted((ROOT / "benchmarks" / "programs" / "thrash").glob("*.pl")):
        runs = [
            measure(file, "bench(_)", policy, lookahead)
            for policy in ("chronological", "backjump")
            for lookahead in (None, "forward")
        ]
        counts = " | ".join(f"{run[0]:,}" if run else f"> {MOST_INFERENCES:,}" for run in runs)
        ratio = f"{runs[3][1] / runs[2][1]:.2f}" if runs[2] and runs[3] else ""
        print(f"| {file.stem} | {counts} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
