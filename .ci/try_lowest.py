"""Install the package with the lowest version that it allows of each dependency, and test it briefly.

Arguments go to pytest, in place of the short list of tests.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TEST_TOOLS = ("hypothesis", "pytest", "pytest-asyncio", "pytest-timeout", "pytest-xdist", "trustme")
# Between them, these use every dependency.
TESTS = (
    *(f"tests/cli/test_{name}.py" for name in ("check", "flags", "read", "report", "terminal")),
    *(f"tests/web/test_{name}.py" for name in ("app", "config_file", "connections")),
    "tests/bus/test_link.py",
    "tests/documents",
)


def name_of(requirement: str) -> str:
    return re.split(r"[^\w-]", requirement)[0].lower().replace("_", "-")


def lowest_versions() -> list[str]:
    """Each dependency at its lower bound, and the test tools as in constraints.txt."""
    pins = [
        line for line in (ROOT / "constraints.txt").read_text().splitlines() if name_of(line) in TEST_TOOLS
    ]
    for requirement in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]:
        if not (bound := re.search(r">=([0-9.]+)", requirement)):
            sys.exit(f"pyproject.toml: {requirement!r} has no lower bound; give it one")
        pins.append(f"{name_of(requirement)}=={bound[1]}")
    return pins


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder)
        python, pins = Path(folder, "bin", "python"), Path(folder, "lowest.txt")
        pins.write_text("\n".join(lowest_versions()))
        install = [sys.executable, "-m", "pip", "--python", str(python), "install", "--quiet", "--no-compile"]
        subprocess.run([*install, "--constraint", pins, "--editable", ROOT, *TEST_TOOLS], check=True)
        tests = sys.argv[1:] or ["--numprocesses=auto", "--maxprocesses=4", *TESTS]
        return subprocess.run([python, "-m", "pytest", "--quiet", *tests], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
