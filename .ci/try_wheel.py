"""Build the wheel, install it with no extras away from the checkout, and use it as a newcomer would."""

import re
import subprocess
import sys
import tempfile
import threading
import venv
from pathlib import Path
from urllib.request import urlopen

CHECKOUT = Path(__file__).resolve().parent.parent


def install(folder: Path, requirement: str | None) -> Path:
    if requirement is None:
        subprocess.run([sys.executable, "-m", "build", "-q", "--outdir", folder, CHECKOUT], check=True)
        (requirement,) = map(str, folder.glob("*.whl"))
    venv.create(folder / "venv", with_pip=True)
    subprocess.run([folder / "venv/bin/pip", "install", "-q", requirement], check=True)
    return folder / "venv/bin/quizdsp"


def fetch(address: str) -> str:
    with urlopen(address, timeout=30) as response:
        return response.read().decode(errors="replace")


def try_serving(command: Path, folder: Path) -> None:
    with subprocess.Popen(
        [command, "serve", "--port", "0"], cwd=folder, stdout=subprocess.PIPE, text=True
    ) as server:
        watchdog = threading.Timer(120, server.kill)
        watchdog.start()
        try:
            address = next(
                found[0] for line in server.stdout if (found := re.search(r"http://127.0.0.1:\d+", line))
            )
            fetch(f"{address}/healthz")
            assets = re.findall(r'"(/static/[^"]+)"', fetch(address))
            assert assets, "The home page links to no static file"
            for path in assets:
                fetch(address + path)
        finally:
            watchdog.cancel()
            server.terminate()
    assert (folder / "instance/quizdsp.sqlite3").exists()


def main() -> None:
    """An argument, such as a git URL, is installed in place of the wheel."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = install(folder, sys.argv[1] if len(sys.argv) > 1 else None)
        drawn = subprocess.run(
            [command, "generate", "--all", "--json"], cwd=folder, check=True, capture_output=True
        )
        assert len(drawn.stdout.splitlines()) == len(list(CHECKOUT.glob("quizdsp/bank/*/*.toml")))
        try_serving(command, folder)
    print("The installed package draws every template and serves.")


if __name__ == "__main__":
    main()
