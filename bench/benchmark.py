#!/usr/bin/env python3
"""Benchmarks vdmqc, beside VDMJ if VDMJ_CLASSPATH holds its jars. See docs/performance.md."""

import argparse
import json
import re
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path

from runs import CLASSPATH, Run, files_of, median, projects_in, vdmj, vdmqc

HERE = Path(__file__).resolve().parent
WORKLOADS = ("recursion", "sets", "maps", "sorting", "loops")
DECIDED = ("PROVABLE", "FAILED")
REPEATS = 5


def check(
    project: Path, *flags: str, solver: str = "none"
) -> tuple[Run, list[dict[str, object]]]:
    """A run of `check`, and its obligations without their times."""
    words = ["check", "--format", "json", *flags]
    done = vdmqc(*words, project, solver=solver, is_weighed=True)
    try:
        obligations = json.loads(done.output)["obligations"]
    except ValueError:
        sys.exit(f"{project}: vdmqc gave no report: {done.output[-200:]}")
    return done, [{**it, "millis": None} for it in obligations]


def tally(statuses: list[str]) -> str:
    return f"{sum(status in DECIDED for status in statuses)}/{len(statuses)}"


def projects(options: argparse.Namespace) -> None:
    """Both tools on each project in a folder: wall time, peak memory, and obligations decided."""
    solvers = ["none", *filter(None, [options.solver])]
    seconds: dict[str, float] = dict.fromkeys([*solvers, "VDMJ"], 0.0)
    statuses: dict[str, list[str]] = {name: [] for name in seconds}
    speed: dict[str, float] = {}
    memory: dict[str, float] = {}
    for project in projects_in(options.path):
        row = {}
        for solver in solvers:
            done, obligations = check(project, solver=solver)
            row[solver] = (done, [str(it["status"]) for it in obligations])
        if CLASSPATH:
            done = vdmj(project, "-cmd", "qc .*", is_weighed=True)
            row["VDMJ"] = (
                done,
                re.findall(r"^PO #\d+, ([A-Z]+)", done.output, re.MULTILINE),
            )
            ours = row["none"][0]
            memory[project.name] = done.megabytes / ours.megabytes
            if row["VDMJ"][1] and ours.seconds >= 0.25:
                speed[project.name] = done.seconds / ours.seconds
        print(f"{project.name:28}", end="")
        for name, (done, found) in row.items():
            seconds[name] += done.seconds
            statuses[name] += found
            print(
                f"{name:>6} {done.seconds:7.3f} s {done.megabytes:5.0f} MB {tally(found):>9}",
                end="",
            )
        print(flush=True)
    for name, total in seconds.items():
        ratio = (
            f", {seconds['VDMJ'] / total:.1f} times as fast"
            if CLASSPATH and name in solvers
            else ""
        )
        if total:
            print(f"{name}: {total:.1f} s{ratio}; {dict(Counter(statuses[name]))}")
    if memory:
        print(
            "Least lead in time, where VDMJ checks and vdmqc takes 250 ms:",
            least(speed),
        )
        print("Least lead in memory:", least(memory))
        print(f"Median lead in memory: {statistics.median(memory.values()):.1f}")


def least(ratios: dict[str, float]) -> str:
    ranked = sorted(ratios.items(), key=lambda it: it[1])
    return ", ".join(f"{name} {ratio:.1f}" for name, ratio in ranked[:12])


def stages(options: argparse.Namespace) -> None:
    """Parsing, type checking and generation, summed over the projects in a folder."""
    totals: dict[str, float] = {}
    lines = 0
    for project in projects_in(options.path):
        lines += sum(file.read_bytes().count(b"\n") for file in files_of(project))
        output = vdmqc("pog", project, environment={"VDMQC_STAGES": "1"}).output
        for stage, millis in re.findall(
            r"^stage (.+): ([\d.]+) ms$", output, re.MULTILINE
        ):
            totals[stage] = totals.get(stage, 0) + float(millis)
    for stage, total in totals.items():
        print(
            f"{stage:14} {total:7.0f} ms {lines / total:7.0f} thousand lines a second"
        )


def start(_: argparse.Namespace) -> None:
    """The whole process, on the paper's first example."""
    model = HERE / "item_at.vdmsl"
    ours = median([vdmqc("qc", model) for _ in range(20 * REPEATS)]).seconds
    print(f"vdmqc {1000 * ours:.1f} ms")
    if CLASSPATH:
        theirs = median([vdmj(model, "-cmd", "qc") for _ in range(REPEATS)]).seconds
        print(f"VDMJ {1000 * theirs:.0f} ms, {theirs / ours:.0f} times as long")


def evaluation(_: argparse.Namespace) -> None:
    """Five workloads, less the time that each tool takes to evaluate `0`."""
    model = HERE / "workloads.vdmsl"

    def both(expression: str) -> list[Run]:
        ours = [vdmqc("eval", "-e", expression, model) for _ in range(REPEATS)]
        theirs = [
            vdmj(model, "-q", "-e", expression) for _ in range(3 if CLASSPATH else 0)
        ]
        values = {it.output.strip().rpartition("\n")[2] for it in ours + theirs}
        if len(values) != 1 or any(it.code for it in ours + theirs):
            sys.exit(f"{expression} gave {values}")
        return [median(runs) for runs in (ours, theirs) if runs]

    idle = both("0")
    for name in WORKLOADS:
        times = [
            busy.seconds - rest.seconds for busy, rest in zip(both(f"{name}()"), idle)
        ]
        lead = (
            f", VDMJ {1000 * times[1]:5.0f} ms, {times[1] / times[0]:.1f} times"
            if CLASSPATH
            else ""
        )
        print(f"{name:10} vdmqc {1000 * times[0]:4.0f} ms{lead}", flush=True)


def workers(options: argparse.Namespace) -> None:
    """Two workers against one, on the projects in a folder that have 500 obligations or more."""
    for project in projects_in(options.path):
        two, found = check(project, "--jobs", "2")
        if len(found) >= 500:
            one, alone = check(project, "--jobs", "1")
            if alone != found:
                sys.exit(f"{project.name}: the reports differ")
            times = f"{one.seconds:.2f} s and {two.seconds:.2f} s"
            print(f"{project.name:28} {times}, {one.seconds / two.seconds:.2f} times")


def write_copies(project: Path, count: int, folder: Path) -> None:
    """Copies of a model as one model. Each renames its modules, and flat files become a module."""
    files = files_of(project)
    texts = [file.read_text(errors="replace") for file in files]
    heading = re.compile(r"^\s*(?:module|class|system)\s+(\w+)", re.MULTILINE)
    names = [name for text in texts for name in heading.findall(text)]
    units = [text for text in texts if heading.search(text)]
    if flat := [text for text in texts if text not in units]:
        imports = ", ".join(f"from {name} all" for name in names)
        head = f"module DEFAULT {'imports' if names else ''} {imports} exports all definitions"
        units.append("\n".join([head, *flat, "end DEFAULT"]))
    named = re.compile(rf"\b(?:mk_|is_)?(?:{'|'.join([*names, 'DEFAULT'])})\b")
    for copy in range(count):
        text = named.sub(rf"\g<0>_{copy}", "\n".join(units))
        (folder / f"{copy}{files[0].suffix}").write_text(text)


def scale(options: argparse.Namespace) -> None:
    """Ten copies of a project as one model, against one copy."""
    runs = []
    for count in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            write_copies(options.path, count, Path(folder))
            done, found = check(Path(folder))
        runs.append(done)
        decided = tally([str(it["status"]) for it in found])
        print(
            f"{count:2}: {done.seconds:6.2f} s {done.megabytes:5.0f} MB {decided}, exit code {done.code}"
        )
    one, ten = runs
    print(
        f"{ten.seconds / one.seconds:.1f} times the time, {ten.megabytes / one.megabytes:.1f} times the memory"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    for benchmark in (projects, stages, start, evaluation, workers, scale):
        command = commands.add_parser(benchmark.__name__, help=benchmark.__doc__)
        command.set_defaults(benchmark=benchmark)
        if benchmark not in (start, evaluation):
            command.add_argument("path", type=lambda it: Path(it).resolve())
        if benchmark is projects:
            command.add_argument(
                "--solver", choices=("z3", "cvc5"), help="also run with this solver"
            )
    options = parser.parse_args()
    options.benchmark(options)


if __name__ == "__main__":
    main()
