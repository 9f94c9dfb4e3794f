"""`make mutants`: change the code in one small way at a time, and see whether a test fails."""

import argparse
import ast
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

from benchmarks.site import ROOT, SQLITE_FILE, Site
from tests.mutation import guards, rewriting

HERE = Path(__file__).parent
ALIVE = "survived", "no tests"


@dataclass(frozen=True)
class Subject:
    folder: str
    tests: str
    rewrite: Callable[[str, str], str | None]


SUBJECTS = {
    "rulebooks": Subject("market/rulebooks", "tests/rulebooks", rewriting.whole),
    "guards": Subject("market", "tests/access", guards.guards),
}


def copy(subject, work):
    """mutmut keeps its results in this folder, and tries again only what a change may touch."""
    shutil.rmtree(work / "mutants/tests", ignore_errors=True)
    unneeded = shutil.ignore_patterns("__pycache__", "node_modules")
    for name in ("market", "frontend", "tests", "benchmarks"):
        shutil.rmtree(work / name, ignore_errors=True)
        shutil.copytree(ROOT / name, work / name, ignore=unneeded)
    if not (work / "shared").is_symlink():
        (work / "shared").symlink_to(ROOT.parent / "shared")
    shutil.rmtree(work / "home", ignore_errors=True)
    Site(work / "home").run("migrate")
    mutated = []
    for path in sorted((work / subject.folder).rglob("*.py")):
        name = path.relative_to(work)
        if text := subject.rewrite(path.read_text(), ".".join(name.with_suffix("").parts)):
            path.write_text(text + "\n")
            mutated.append(str(name))
    options = {
        "source_paths": ["market"],
        "only_mutate": mutated,
        "also_copy": ["benchmarks", "frontend"],
        "pytest_add_cli_args_test_selection": [subject.tests],
        "pytest_add_cli_args": ["--tb=no", "-p", "no:cacheprovider", "-p", "no:xdist"],
        "disable_mutation_types": ["string.wrap", "string.lower", "string.upper"],
        # A process that has run no test has nothing in its caches that could hide a mutant.
        "process_isolation": "forkserver",
        "use_git_change_detection": False,
        "timeout_multiplier": 5,
    }
    table = "".join(f"{key} = {json.dumps(value)}\n" for key, value in options.items())
    project = (ROOT / "pyproject.toml").read_text()
    (work / "pyproject.toml").write_text(f"{project}\n[tool.mutmut]\n{table}")


def mutmut(work, *arguments, **options):
    command = [Path(sys.executable).with_name("mutmut"), *arguments]
    environment = os.environ | {"MUTANT_TABLES": str(work / "home" / SQLITE_FILE)}
    return subprocess.run(command, cwd=work, env=environment, check=True, text=True, **options)


def results(work):
    lines = mutmut(work, "results", "--all", "true", capture_output=True).stdout.splitlines()
    return dict(line.strip().split(": ") for line in lines)


def described(work, mutant):
    module, _, name = mutant.rpartition(".")
    function = name.partition("__mutmut_")[0]
    bodies = _bodies(work / "mutants" / f"{module.replace('.', '/')}.py")
    texts = (ast.unparse(bodies[n]).replace(n, "", 1) for n in (f"{function}__mutmut_orig", name))
    place = f"{module.removeprefix('market.')}.{function[2:].replace('ǁ', '.')}"
    return f"{place}: {rewriting.difference(*texts)}"


@cache
def _bodies(path):
    nodes = ast.walk(ast.parse(path.read_text()))
    return {node.name: node for node in nodes if hasattr(node, "decorator_list")}


def report(name, work):
    """Whether every survivor is one that has been found harmless."""
    listed = (HERE / f"harmless_{name}.txt").read_text().splitlines()
    statuses = results(work)
    alive = [described(work, mutant) for mutant, status in statuses.items() if status in ALIVE]
    unexplained = [survivor for survivor in alive if survivor not in listed]
    counts = ", ".join(f"{n:,} {status}" for status, n in Counter(statuses.values()).most_common())
    print(*unexplained, sep="\n")
    print(f"{name}: {len(statuses):,} mutants: {counts}.")
    print(f"{len(alive) - len(unexplained)} survivors are harmless, and {len(unexplained)} not.")
    return not unexplained and "not checked" not in statuses.values()


def main():
    parser = argparse.ArgumentParser("python -m tests.mutation", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SUBJECTS))
    parser.add_argument(
        "--survivors", metavar="PATTERN", help="try only these again, such as '*.greece.*'"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SUBJECTS):
        parser.error(f"there is no subject {unknown.pop()}")
    passed = True
    for name in arguments.names or SUBJECTS:
        work, chosen = ROOT / ".mutants" / name, []
        if arguments.survivors:
            alive = (mutant for mutant, status in results(work).items() if status != "killed")
            chosen = [mutant for mutant in alive if fnmatch(mutant, arguments.survivors)]
        copy(SUBJECTS[name], work)
        mutmut(work, "run", *chosen)
        passed &= report(name, work)
    sys.exit(not passed)


main()
