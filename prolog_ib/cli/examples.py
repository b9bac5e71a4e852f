"""`prolog-ib examples`: lists or copies the example programs."""

from __future__ import annotations

import argparse
from pathlib import Path

from prolog_ib.cli.status import OK
from prolog_ib.errors import PrologError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("directory", nargs="?", metavar="DIR", help="copy them to this directory")


def example_files() -> list[Path]:
    """A wheel has them inside the package; a checkout has them beside it."""
    package = Path(__file__).resolve().parent.parent
    inside = package / "programs"
    return sorted((inside if inside.is_dir() else package.parent / "programs").glob("*.pl"))


def run(args: argparse.Namespace) -> int:
    files = example_files()
    if args.directory is None:
        width = max(len(file.name) for file in files)
        for file in files:
            title = file.read_text(encoding="utf-8").partition("\n")[0].lstrip("% ")
            print(f"{file.name:{width}}  {title}")
        print("\n`prolog-ib examples DIR` copies them to DIR.")
        return OK
    copies = {Path(args.directory, file.name): file.read_bytes() for file in files}
    for path, content in copies.items():
        if path.exists() and path.read_bytes() != content:
            raise PrologError(f"{path} exists and differs from the example, so nothing was copied")
    Path(args.directory).mkdir(parents=True, exist_ok=True)
    for path, content in copies.items():
        path.write_bytes(content)
    print(f"Copied {len(copies)} programs to {args.directory}")
    return OK
