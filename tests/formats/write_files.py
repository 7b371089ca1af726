"""Has SCIP and HiGHS write the files in written/, and notes the optimum that each of them finds.

Run it by hand, with pyscipopt and highspy installed. The tests need neither.
"""

import json
from pathlib import Path
from typing import Any

import highspy
import pyscipopt

FOLDER = Path(__file__).parent / "written"
SUFFIXES = ("lp", "mps")


def scip_mixed() -> Any:
    """Every kind of bound and row, an objective constant, and names that look like keywords."""
    m = pyscipopt.Model("mixed")
    free = m.addVar("free_one", lb=None)
    below = m.addVar("below", lb=None, ub=-1.5)
    boxed = m.addVar("x[1,a]", lb=-2, ub=7.25)
    whole = m.addVar("whole(2)", vtype="I")
    signed = m.addVar("signed", vtype="I", lb=-4, ub=9)
    flag = m.addVar("flag", vtype="B")
    fixed = m.addVar("fixed", lb=2.5, ub=2.5)
    m.addCons((free + boxed - 2 * whole <= 4.5) >= -3, "ranged")
    m.addCons(free - below + 0.1 * signed == 3, "equal")
    m.addCons(whole + signed + 3 * flag + fixed <= 11.5, "at_most")
    m.addCons(below + boxed >= -6, "at_least")
    m.setObjective(-free + 2 * boxed + 1.5 * whole - signed + 4 * flag - fixed + 7, "maximize")
    return m


def scip_quadratic() -> Any:
    """Nonconvex rows, with squares and products."""
    m = pyscipopt.Model("quadratic")
    x, y = m.addVar("x", lb=-3, ub=3), m.addVar("y", ub=4)
    n, cost = m.addVar("n", vtype="I", ub=5), m.addVar("cost", lb=None)
    m.addCons(x * x + 2 * y * y - 1.5 * x * y + n <= 9, "ellipse")
    m.addCons(x * n + y >= 1.2, "product")
    m.addCons(-x * x + 0.5 * x * y - 2 * y * n + 0.3 * n * n + x <= cost, "epigraph")
    m.setObjective(cost)
    return m


def scip_choice(kind: str) -> Any:
    m = pyscipopt.Model(kind)
    x, y, z = m.addVar("x", ub=4), m.addVar("y", ub=5), m.addVar("z", vtype="B")
    m.addCons(x + y + z <= 7, "total")
    if kind == "sos":
        m.addConsSOS1([x, y], name="one_of")
    else:
        m.addConsIndicator(x + y <= 2, binvar=z, name="if_z")
    m.setObjective(x + y + 6 * z, "maximize")
    return m


def highs_model() -> Any:
    h = highspy.Highs()
    h.silent()
    free = h.addVariable(lb=-highspy.kHighsInf, obj=-1, name="free_one")
    below = h.addVariable(lb=-highspy.kHighsInf, ub=-0.5, obj=0.25, name="below")
    boxed = h.addVariable(lb=-2, ub=7, obj=-2, name="boxed")
    plain = h.addVariable(obj=1.5, name="plain")
    small = h.addVariable(ub=1, obj=-3, name="small")
    h.addConstr(-3 <= free + boxed - 2 * plain <= 4.5, name="ranged")
    h.addConstr(free - below + 0.1 * small == 3, name="equal")
    h.addConstr(below + boxed >= -6, name="at_least")
    h.addConstr(plain + 3 * small <= 5.5, name="at_most")
    h.changeObjectiveOffset(-2.5)
    return h


def highs_mixed() -> Any:
    h = highs_model()
    for column in (2, 3, 4):
        h.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    h.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return h


def highs_quadratic() -> Any:
    h = highs_model()
    starts, rows, values = [0, 2, 3, 5, 6], [0, 2, 1, 2, 3, 3, 4], [2, -0.5, 1, 3, 0.75, 1, 4]
    h.passHessian(5, len(values), highspy.HessianFormat.kTriangular, starts, rows, values)
    return h


def highs_semi_continuous() -> Any:
    h = highs_model()
    h.changeColBounds(4, 0.5, 1)
    h.changeColIntegrality(4, highspy.HighsVarType.kSemiContinuous)
    return h


def main() -> None:
    optima = {}
    for name, m in (
        ("scip_mixed", scip_mixed()),
        ("scip_quadratic", scip_quadratic()),
        ("scip_sos", scip_choice("sos")),
        ("scip_indicator", scip_choice("indicator")),
    ):
        m.hideOutput()
        for suffix in SUFFIXES:
            m.writeProblem(str(FOLDER / f"{name}.{suffix}"), verbose=False)
        m.optimize()
        optima[name] = m.getObjVal()
    for name, h in (
        ("highs_mixed", highs_mixed()),
        ("highs_quadratic", highs_quadratic()),
        ("highs_semi-continuous", highs_semi_continuous()),
    ):
        for suffix in SUFFIXES:
            h.writeModel(str(FOLDER / f"{name}.{suffix}"))
        h.run()
        optima[name] = h.getObjectiveValue()
    (FOLDER / "optima.json").write_text(json.dumps(optima, indent=2) + "\n")


if __name__ == "__main__":
    main()
