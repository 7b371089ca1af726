"""Running `ratiod solve`, with pipes or on a terminal."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import time
from typing import Any

from support.daemon import clean_environment
from support.paths import PROGRAM


def environment(**settings: str) -> dict[str, str]:
    return clean_environment() | {"no_proxy": "*", "TERM": "xterm"} | settings


def solve(
    *arguments: object, text: str = "", env: dict[str, str] | None = None, **rest: Any
) -> subprocess.CompletedProcess[str]:
    """`text` is the standard input."""
    settings: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.run(
        [str(word) for word in (PROGRAM, "solve", *arguments)],
        input=text,
        env=environment(**(env or {})),
        encoding="utf-8",
        timeout=90,
        **(settings | rest),
    )


class Terminal:
    """`ratiod solve` with its standard error on a terminal, and its output on a pipe."""

    def __init__(self, *arguments: object, columns: int = 100) -> None:
        self.screen, device = pty.openpty()
        fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        self.process = subprocess.Popen(
            [str(word) for word in (PROGRAM, "solve", *arguments)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=device,
            env=environment(),
            text=True,
        )
        os.close(device)
        self.shown = ""

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.communicate()
        os.close(self.screen)

    def read(self, deadline: float) -> bool:
        """False once the program has closed the terminal."""
        ready = select.select([self.screen], [], [], max(deadline - time.monotonic(), 0))[0]
        assert ready, f"stuck after showing {self.shown[-500:]!r}"
        try:
            self.shown += os.read(self.screen, 4096).decode()
        except OSError:
            return False
        return True

    def expect(self, pattern: str) -> None:
        """Waits for new text that matches."""
        start, deadline = len(self.shown), time.monotonic() + 60
        while not re.search(pattern, self.shown[start:]):
            assert self.read(deadline), f"no {pattern!r} in {self.shown[-500:]!r}"

    def finish(self) -> tuple[int, str]:
        """The exit status and the output."""
        deadline = time.monotonic() + 60
        while self.read(deadline):
            pass
        output, _ = self.process.communicate(timeout=60)
        return self.process.returncode, output
