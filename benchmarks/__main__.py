"""Measure prolog_ib beside swipl, and print the figures as Markdown.

The exit status is 1 if an answer differs from swipl's or a run breaks. A missed target only shows
in the last table.
"""

import argparse
import os
import platform
import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import loading, processes, scaling, speed
from benchmarks.report import Section, table
from benchmarks.systems import Bench

SECTIONS = {
    **{folder.name: folder for folder in speed.FOLDERS},
    "start-up": loading.start_up,
    "load": loading.load,
    "lookup": loading.lookup,
    "loops": scaling.loops,
    "depth": scaling.depth,
    "growth": scaling.growth,
}
WITH_PROGRAMS = (*(folder.name for folder in speed.FOLDERS), "loops", "growth")
PAGE = processes.CHECKOUT / "docs" / "performance.md"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("-s", "--section", action="append", choices=SECTIONS, help="run only this; repeatable")
    add("-p", "--program", action="append", default=[], help="likewise, by its name in a table")
    add("-r", "--repeats", type=int, default=3, help="take the best of so many runs (3)")
    add("--limit", type=int, default=10, help="CPU seconds a program; not for swipl (10)")
    add("--clausal", type=Path, metavar="PYTHON", help="add clausal, as installed for this Python")
    add("--write", action="store_true", help="put the tables into docs/performance.md")
    args = parser.parse_args()
    if min(args.repeats, args.limit) < 1:
        parser.error("--repeats and --limit must be 1 or more")
    if args.write and (args.section or args.program):
        parser.error("--write needs the whole run")
    if not shutil.which("swipl"):
        parser.error("swipl is not installed (Debian: swi-prolog-nox)")
    if args.clausal:
        args.clausal = Path(shutil.which(args.clausal) or args.clausal).absolute()
        if not args.clausal.is_file() or not clausal_version(args.clausal):
            parser.error(f"{args.clausal} is not a Python with clausal installed")
    return args


def clausal_version(python: Path) -> str:
    code = "from importlib.metadata import version; print(version('clausal'))"
    process = processes.run([python, "-c", code])
    return "" if process.status else process.output.strip()


def conditions(args: argparse.Namespace) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    parts = [
        f"{model[1] if model else platform.machine()} ({os.cpu_count()} cores)",
        platform.system(),
        f"{platform.python_implementation()} {platform.python_version()}",
        processes.run(["swipl", "--version"]).output.partition(" for ")[0].replace(" version", ""),
    ]
    if args.clausal:
        parts.append(f"clausal {clausal_version(args.clausal)}")
    return f"Measured on {', '.join(parts)}, with `--repeats {args.repeats}`."


def write_page(**blocks: str) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- end -->`, for each name."""
    text = PAGE.read_text(encoding="utf-8")
    for name, block in blocks.items():
        before, mark, rest = text.partition(f"<!-- {name} -->\n")
        text = f"{before}{mark}{block}\n\n{rest[rest.index('<!-- end -->') :]}"
    PAGE.write_text(text, encoding="utf-8")


def main() -> int:
    args = arguments()
    sections: list[Section] = []
    with TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), args.repeats, args.limit, args.clausal, args.program)
        for name in args.section or (WITH_PROGRAMS if args.program else SECTIONS):
            if section := SECTIONS[name](bench):
                print(section.text, end="\n\n", flush=True)
                sections.append(section)
    if not sections:
        sys.exit(f"no program is called {' or '.join(args.program)}")
    rows = [target.row() for section in sections for target in section.targets]
    print(table("Targets", ["Measure", "Target", "Measured", "Met"], rows, "---|---|---|---"))
    print(f"\n{conditions(args)}")
    if args.write:
        figures = table("In brief", ["Measure", "Figure"], [row[::2] for row in rows], "---|---")
        summary = f"{figures}\n\n{conditions(args)}"
        write_page(summary=summary, tables="\n\n".join(section.text for section in sections))
    for fault in bench.faults:
        print(fault, file=sys.stderr)
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
