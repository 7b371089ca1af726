"""Importing this lets `SolverFactory("ratiod")` find the package's program without the PATH."""

from typing import Any

from pyomo.environ import SolverFactory
from pyomo.solvers.plugins.solvers.ASL import ASL

from ratiod.program import executable


@SolverFactory.register("ratiod", doc="Proven global optima of sums of ratios")
class Solver(ASL):  # type: ignore[misc]
    _timelimit: float | None

    def __init__(self, **settings: Any) -> None:
        super().__init__(**({"executable": executable()} | settings))
        self.options.solver = "ratiod"

    def create_command_line(self, *arguments: Any) -> Any:
        """Pyomo would keep `timelimit` from the solver, and kill it along with its best point."""
        command = super().create_command_line(*arguments)
        if self._timelimit is not None:
            own = self.options.get("time_limit")
            limit = min(own, self._timelimit) if isinstance(own, int | float) else self._timelimit
            command.cmd.append(f"time_limit={limit}")
            self._timelimit = None
        return command
