"""Time es-lighting beside its peers. Exits with 1 unless every target is met."""

import argparse
import sys
from pathlib import Path

from tools.benchmark import report
from tools.benchmark.release import Release, unpacked
from tools.benchmark.results import Findings, NotRun, not_run
from tools.benchmark.rows import ROWS

TURNS, QUICK_TURNS = 20, 3


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m tools.benchmark", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help=f"{QUICK_TURNS} turns, not {TURNS}")
    parser.add_argument(
        "--beside", metavar="COMMIT", help="compare with this commit, not the peers"
    )
    parser.add_argument("--sheet", type=Path, metavar="FILE", help="save the contenders' pictures")
    parser.add_argument("--write", action="store_true", help="fill in docs/speed.md and its sheet")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}. Choose from {', '.join(ROWS)}.")
    if arguments.write and (arguments.rows or arguments.quick or arguments.beside):
        parser.error("--write needs a full run: leave out --quick, --beside and the rows.")
    return arguments


def run(arguments: argparse.Namespace, release: Release | None) -> int:
    turns = QUICK_TURNS if arguments.quick else TURNS
    found: dict[str, Findings] = {}
    print(report.header(), flush=True)
    for name in arguments.rows or ROWS:
        row = ROWS[name]
        if release and row.beside is None:
            continue
        try:
            found[name] = row.beside(release, turns) if release else row.run(turns)
        except NotRun as reason:
            found[name] = Findings([not_run(reason)])
        print(report.table_rows(name, found[name]), flush=True)
    print(f"\n{report.footer(found)}")
    if arguments.sheet:
        report.write_sheet(found, arguments.sheet)
    if arguments.write:
        report.write(found)
        report.write_sheet(found, report.SHEET)
    return 0 if all(line.is_met for row in found.values() for line in row.lines) else 1


def main() -> int:
    arguments = parse_arguments()
    if not arguments.beside:
        return run(arguments, None)
    try:
        with unpacked(arguments.beside) as release:
            return run(arguments, release)
    except NotRun as reason:
        print(f"--beside: {reason}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
