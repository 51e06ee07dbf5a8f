"""Runs every benchmark, or those named, and prints Markdown tables."""

import argparse
import importlib
import os
import platform
import sys

TOPICS = (
    "solver",
    "robustness",
    "price_risk",
    "commitment",
    "offers",
    "climate",
    "stan",
    "page",
    "load",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    parser.add_argument("--quick", action="store_true", help="small samples, to try it out")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(TOPICS):
        parser.error(f"no such topic: {', '.join(sorted(unknown))}")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    all_met = True
    for topic in arguments.topics or TOPICS:
        figures = importlib.import_module(f"benchmarks.{topic}").measure(arguments.quick)
        print(f"\n| {topic} | measured | target |\n| --- | --- | --- |")
        print(*figures, sep="\n", flush=True)
        all_met &= all(figure.met for figure in figures)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
