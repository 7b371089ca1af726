"""The same problems in SCIP, through PySCIPOpt."""

import math
from typing import Any

import pyscipopt

from .problem import Affine, Problem, Quadratic
from .runs import GAP, Run

# With more variables, multiplying out the factors is never the faster statement.
MOST_VARIABLES_DIRECT = 20


class Statement:
    """Direct, it divides expanded quadratics. Lifted, it names each factor and each quadratic."""

    def __init__(self, problem: Problem, lifted: bool) -> None:
        self.model: Any = pyscipopt.Model()
        self.lifted = lifted
        upper = problem.upper if math.isfinite(problem.upper) else None
        kind = "B" if problem.binary else "C"
        self.x = [
            self.model.addVar(lb=problem.lower, ub=upper, vtype=kind) for _ in range(problem.n)
        ]
        for row in problem.rows:
            activity = self.affine(row.activity)
            self.model.addCons(activity == row.upper if row.equation else activity <= row.upper)
        ratios = [self.quadratic(top) / self.quadratic(bottom) for top, bottom in problem.ratios]
        self.model.addCons(sum(ratios) <= self.model.addVar(lb=None, obj=1))

    def named(self, expression: Any) -> Any:
        if not self.lifted:
            return expression
        name = self.model.addVar(lb=None)
        self.model.addCons(expression == name)
        return name

    def affine(self, f: Affine) -> Any:
        terms: list[Any] = [a * self.x[j] for j, a in f.terms.items()]
        return pyscipopt.quicksum(terms) + f.constant

    def factor(self, f: Affine) -> Any:
        return self.affine(f) if f.is_monomial() else self.named(self.affine(f))

    def quadratic(self, f: Quadratic) -> Any:
        total = self.affine(f.linear)
        for a, b in f.products:
            left = self.factor(a)
            total += left * (left if a is b else self.factor(b))
        return self.named(total)

    def solve(self, limit: float) -> Run:
        model = self.model
        model.hideOutput()
        model.setParams({"limits/time": limit, "limits/gap": GAP, "limits/absgap": GAP})
        model.optimize()
        point = [model.getVal(variable) for variable in self.x] if model.getNSols() else None
        finished = model.getStatus() in ("optimal", "gaplimit")
        return Run(finished, model.getSolvingTime(), model.getNNodes(), point, model.getDualbound())


def run_scip(problem: Problem, limit: float) -> Run:
    """The faster of the two statements. Building the model is not timed."""
    lifted = Statement(problem, lifted=True).solve(limit)
    if problem.n > MOST_VARIABLES_DIRECT:
        return lifted
    direct = Statement(problem, lifted=False).solve(lifted.seconds if lifted.finished else limit)
    return min(lifted, direct, key=lambda run: (not run.finished, run.seconds))


def scip_version() -> str:
    model: Any = pyscipopt.Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
