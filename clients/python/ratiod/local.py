"""Solving on this machine, in a process of its own, so that nothing it does can end Python's."""

import json
import os
import signal
import subprocess
from collections.abc import Callable, Iterable, Mapping
from typing import IO, Any, TypeVar, Unpack

from ratiod import request
from ratiod.errors import ModelError, SolverError
from ratiod.interrupt import Interrupted
from ratiod.program import executable
from ratiod.progress import is_terminal
from ratiod.request import Data, Encoding, Model, Options
from ratiod.results import Result, Sweep

_EXIT_BAD_INPUT = 2
_Found = TypeVar("_Found", Result, Sweep)


def _wait(process: subprocess.Popen[bytes]) -> bool:
    """Whether Ctrl-C came. A second one does not wait for the best point."""
    try:
        # On Ctrl-C, Popen.wait lingers so long that the program would count ours as a second one.
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    except ChildProcessError:  # SIGCHLD is ignored, and it has ended
        pass
    except KeyboardInterrupt:
        process.send_signal(signal.SIGINT)
        process.wait()
        return True
    return False


def _answer(output: IO[bytes]) -> dict[str, Any]:
    output.seek(0)
    try:
        return dict(json.load(output))
    except ValueError:
        return {}


def _failure(status: int, answer: Mapping[str, Any], remarks: IO[bytes]) -> Exception:
    if "detail" in answer:
        return ModelError(answer) if status == _EXIT_BAD_INPUT else SolverError(answer["detail"])
    remarks.seek(0)
    how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
    return SolverError(f"The solver {how}. {remarks.read().decode(errors='replace')}".strip())


def _scratch() -> IO[bytes]:
    return open(os.memfd_create("ratiod"), "w+b")


def _environment() -> dict[str, str] | None:
    if "RATIOD_SERVER" not in os.environ:
        return None
    return {name: value for name, value in os.environ.items() if name != "RATIOD_SERVER"}


def _run(body: Mapping[str, Any], progress: bool, read: Callable[[Any], _Found]) -> _Found:
    """Files stand in for pipes, so that an interrupt can cut neither the input nor the output."""
    with _scratch() as given, _scratch() as output, _scratch() as remarks:
        given.write(request.encode(body))
        given.seek(0)
        process = subprocess.Popen(
            [executable(), "solve", "--json", "--json-errors", "-"],
            stdin=given,
            stdout=output,
            stderr=None if progress and is_terminal() else remarks,
            env=_environment(),
        )
        try:
            interrupted = _wait(process)
        finally:
            process.kill()
            process.wait()
        answer = _answer(output)
        found = read(answer) if answer and "detail" not in answer else None
        if interrupted:
            raise Interrupted(found)
        if found is None:
            raise _failure(process.returncode, answer, remarks)
        return found


def solve(
    model: Model,
    data: Data | None = None,
    *,
    format: str | None = None,
    encoding: Encoding = None,
    progress: bool = True,
    **options: Unpack[Options],
) -> Result:
    """Finds the proven optimum of a model: its text, a `pathlib.Path`, or a JSON problem as a dict.

    `data` gives numbers, lists, dicts, numpy arrays, pandas objects or paths of CSV files by name.
    Files are UTF-8, unless `encoding` names another for all of them, or in a dict for some.
    Raises `ModelError` if the model is refused.
    """
    return _run(request.envelope(model, data, format, encoding, options), progress, Result)


def sweep(
    model: Model,
    data: Data | None = None,
    *,
    sweep: Data | None = None,
    cases: Iterable[Data] | None = None,
    format: str | None = None,
    encoding: Encoding = None,
    progress: bool = True,
    **values_and_options: Any,
) -> Sweep:
    """Solves every combination of values, as in `cap=[0.1, 0.2]`, or each of `cases`.

    `sweep={"name": values}` is for a name that is also an option or an argument here.
    """
    body = request.batch(model, data, format, encoding, sweep, cases, values_and_options)
    return _run(body, progress, lambda answer: Sweep(answer["results"]))
