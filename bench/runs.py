"""Runs vdmqc and VDMJ on a project, and measures each whole process."""

import os
import re
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

VDMQC = os.path.abspath(os.environ.get("VDMQC", "target/release/vdmqc"))
JARS = filter(None, os.environ.get("VDMJ_CLASSPATH", "").split(os.pathsep))
CLASSPATH = os.pathsep.join(map(os.path.abspath, JARS))
DIALECTS = (".vdmsl", ".vdmpp", ".vdmrt")
LIMIT_SECONDS = 600


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak resident size of the largest process, or 0 if it was not weighed."""
    code: int
    output: str


def run(command: list[str], environment: dict[str, str], is_weighed: bool) -> Run:
    """Runs a command to its end, or to the limit. Its output goes to a file, which never blocks."""
    with (
        tempfile.NamedTemporaryFile("r") as peak,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryDirectory() as folder,
    ):
        # A child's peak starts at its parent's size, so a small program stands between.
        scale = ["/usr/bin/time", "--quiet", "--format=%M", "--output", peak.name]
        start = time.perf_counter()
        # VDMJ cancels its start-up when standard input ends, so that pipe stays open.
        with subprocess.Popen(
            [*scale, *command] if is_weighed else command,
            # Under VDMJ, models write files into the current folder.
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
            env=os.environ | environment,
            start_new_session=True,
        ) as child:
            limit = threading.Timer(LIMIT_SECONDS, os.killpg, [child.pid, 9])
            limit.start()
            try:
                code = child.wait()
            finally:
                seconds = time.perf_counter() - start
                limit.cancel()
                if child.returncode is None:
                    os.killpg(child.pid, 9)
        output.seek(0)
        text = output.read().decode("utf-8", "replace")
        return Run(seconds, int(peak.read() or 0) / 1024, code, text)


def median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda it: it.seconds)[len(runs) // 2]


def files_of(project: Path) -> list[Path]:
    """The model's files, without those that `.vscode/vdmignore` names."""
    if project.is_file():
        return [project]
    ignore = project / ".vscode/vdmignore"
    globs = ignore.read_text().split() if ignore.is_file() else []

    def is_wanted(path: Path) -> bool:
        name = path.relative_to(project)
        places = [str(place) for place in (name, *name.parents)]
        is_ignored = any(
            fnmatch(place, glob.strip("/")) for place in places for glob in globs
        )
        return path.suffix in DIALECTS and path.is_file() and not is_ignored

    return sorted(filter(is_wanted, project.rglob("*")))


def projects_in(folder: Path) -> list[Path]:
    """The outermost folders that hold VDM files or a `.vscode` folder."""
    entries = sorted(folder.iterdir())
    if any(entry.suffix in DIALECTS or entry.name == ".vscode" for entry in entries):
        return [folder] if files_of(folder) else []
    return [
        project for entry in entries if entry.is_dir() for project in projects_in(entry)
    ]


def vdmqc(
    *words: str | Path,
    solver: str = "none",
    is_weighed: bool = False,
    environment: dict[str, str] | None = None,
) -> Run:
    variables = {"VDMQC_SOLVER": solver, **(environment or {})}
    return run([VDMQC, *map(str, words)], variables, is_weighed)


def vdmj(project: Path, *words: str, is_weighed: bool = False) -> Run:
    settings = project / ".vscode/settings.json"
    text = settings.read_text(errors="replace") if settings.is_file() else ""
    release = "classic" if re.search(r'release"\s*:\s*"classic"', text) else "vdm10"
    files = files_of(project)
    java = [
        "java",
        "-Xmx4g",
        "-Xss16m",
        "-Dfile.encoding=UTF-8",
        "-cp",
        CLASSPATH,
        "VDMJ",
    ]
    flags = ["-" + files[0].suffix[1:], "-r", release, "-w", "-annotations"]
    return run([*java, *flags, *words, *map(str, files)], {}, is_weighed)
