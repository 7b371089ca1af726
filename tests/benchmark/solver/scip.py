"""The same problems in SCIP, through PySCIPOpt."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyscipopt

from .problem import Affine, Formula, Problem, Quadratic
from .runs import GAP, Run

# With more variables, multiplying out the factors is never the faster statement.
MOST_VARIABLES_DIRECT = 20


class Statement:
    """Direct, it divides expanded quadratics. Lifted, it names each factor and each quadratic."""

    def __init__(self, problem: Problem, lifted: bool) -> None:
        self.model: Any = pyscipopt.Model()
        self.lifted = lifted
        upper = problem.upper if math.isfinite(problem.upper) else None
        kinds = ["B" if j < problem.binaries else "C" for j in range(problem.n)]
        self.x = [self.model.addVar(lb=problem.lower, ub=upper, vtype=kind) for kind in kinds]
        for row in problem.rows:
            activity = self.affine(row.activity)
            self.model.addCons(activity == row.upper if row.equation else activity <= row.upper)
        ratios = [self.quadratic(top) / self.quadratic(bottom) for top, bottom in problem.ratios]
        total = self.formula(problem.formula) if problem.formula else sum(ratios)
        self.model.addCons(total <= self.model.addVar(lb=None, obj=1))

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
        if not (f.products or f.linear.terms):
            return f.linear.constant
        total = self.affine(f.linear)
        for a, b in f.products:
            left = self.factor(a)
            total += left * (left if a is b else self.factor(b))
        return self.named(total)

    def formula(self, f: Formula | Quadratic | Affine) -> Any:
        if not isinstance(f, Formula):
            return self.affine(f) if isinstance(f, Affine) else self.quadratic(f)
        if f.operation == "^":
            return self.named(self.formula(f.operands[0])) ** f.operands[1].at([])
        operands = [self.formula(operand) for operand in f.operands]
        if f.operation == "max":
            # SCIP has no max. At each family's optimum it pays to keep one low, so rows suffice.
            most = self.model.addVar(lb=None)
            for operand in operands:
                self.model.addCons(operand <= most)
            return most
        if f.operation == "/":
            return operands[0] / self.named(operands[1])
        if f.operation in "+*":
            return sum(operands) if f.operation == "+" else math.prod(operands)
        return getattr(pyscipopt, f.operation)(*operands)

    def solve(self, limit: float) -> Run:
        return optimise(self.model, limit, self.x)


def optimise(model: Any, limit: float, variables: list[Any]) -> Run:
    model.hideOutput()
    model.setParams({"limits/time": limit, "limits/gap": GAP, "limits/absgap": GAP})
    model.optimize()
    point = [model.getVal(variable) for variable in variables] if model.getNSols() else None
    finished = model.getStatus() in ("optimal", "gaplimit")
    return Run(finished, model.getSolvingTime(), model.getNNodes(), point, model.getDualbound())


def solve_file(path: Path, limit: float) -> tuple[Run, float, float]:
    """Also gives 1 if the file minimises or else -1, and the best value. That and the bound are
    multiplied by the sign."""
    model: Any = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    sign = 1.0 if model.getObjectiveSense() == "minimize" else -1.0
    run = optimise(model, limit, [])
    finished = run.finished or model.getStatus() == "infeasible"
    value = sign * model.getPrimalbound() if model.getNSols() else math.inf
    return replace(run, finished=finished, bound=sign * run.bound), sign, value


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
