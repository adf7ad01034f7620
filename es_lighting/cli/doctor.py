"""`es-lighting doctor`: the driver, its limits, and a self-test."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from es_lighting.device.doctor.examination import Report, examine
from es_lighting.device.driver import choose_driver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(args: argparse.Namespace) -> int:
    choose_driver(args.driver, args.angle_dir)  # a bad choice is bad input, not a finding
    report = examine(f"{__package__}.doctor_child", args.driver, args.angle_dir, debug=args.debug)
    print(json.dumps(asdict(report), indent=2) if args.json else "\n".join(_lines(report)))
    return report.exit_status


def _lines(report: Report) -> Iterator[str]:
    for heading, facts in asdict(report).items():
        if facts and heading != "checks":
            yield heading.capitalize()
            if isinstance(facts, list):
                yield from (f"  {entry}" for entry in facts)
            else:
                yield from (f"  {_label(name):30}{_text(value)}" for name, value in facts.items())
    yield "Checks"
    for check in report.checks:
        yield f"  {check.status.replace('failed', 'FAILED'):8}{check.name:11}{check.detail}"


def _label(name: str) -> str:
    return name.replace("_", " ").replace("16 bit", "16-bit")


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {entry}" for name, entry in value.items()) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)
