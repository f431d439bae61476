"""Run each command of the installed package as a user does, in the current folder."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import hydro

CHECKOUT = Path(__file__).resolve().parents[1]
HYDRO = Path(sys.executable).with_name("hydro")


def run(words: list[str]) -> str:
    print("hydro", *words, flush=True)
    done = subprocess.run([HYDRO, *words], capture_output=True, encoding="utf-8")
    if done.returncode or "Traceback" in done.stderr:
        sys.exit(f"It failed with the exit code {done.returncode}.\n{done.stdout}{done.stderr}")
    return done.stdout


def main() -> None:
    if Path(hydro.__file__).resolve().is_relative_to(CHECKOUT):
        sys.exit("hydro was imported from the checkout, and not from its wheel.")
    release = runpy.run_path(str(CHECKOUT / "tests" / "release" / "commands.py"))
    commands = [["init", "my.toml"], ["run", "my.toml", "-o", "mine"], *release["COMMANDS"]]

    listing = run(["--help"]).partition("Commands:")[2]
    offered = set(re.findall(r"^  (\S+)", listing, re.MULTILINE))
    if differing := offered ^ {words[0] for words in commands}:
        sys.exit(f"`hydro --help` and tests/release/commands.py differ in {sorted(differing)}.")

    release["copy_cases"](Path())
    for words in commands:
        run(words)

    for name in ("coefficients.nc", "summary.json", "report.html", "hull.vtu"):
        if not Path("mine", name).is_file():
            sys.exit(f"`hydro run` wrote no {name}.")
    # A sweep records a design's error and goes on.
    if not (hydro.load_sweep("sweep.nc")["status"] == "ok").any():
        sys.exit("Every design of the sweep failed.")


if __name__ == "__main__":
    main()
