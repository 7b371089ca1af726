"""Problems as plain data, with an evaluator that shares no code with the solver."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Affine:
    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0

    def at(self, x: Sequence[float]) -> float:
        return math.fsum([self.constant, *(a * x[j] for j, a in self.terms.items())])

    def is_monomial(self) -> bool:
        return len(self.terms) == 1 and self.constant == 0

    def dense(self, n: int) -> list[float]:
        return [self.terms.get(j, 0.0) for j in range(n)]

    def text(self) -> str:
        terms = (f" {'-' if a < 0 else '+'} {abs(a)!r}*x{j + 1}" for j, a in self.terms.items())
        return f"({self.constant!r}{''.join(terms)})"


@dataclass(frozen=True)
class Quadratic:
    linear: Affine = field(default_factory=Affine)
    products: Sequence[tuple[Affine, Affine]] = ()

    def at(self, x: Sequence[float]) -> float:
        return math.fsum([self.linear.at(x), *(a.at(x) * b.at(x) for a, b in self.products)])

    def text(self) -> str:
        products = (a.text() + ("^2" if a is b else "*" + b.text()) for a, b in self.products)
        return f"({' + '.join([self.linear.text(), *products])})"

    def document(self, n: int) -> Any:
        """Matrices, unless a factor has a constant, which only text can keep in its factor."""
        if any(a.constant or b.constant for a, b in self.products):
            return self.text()
        document: dict[str, Any] = {"q": self.linear.dense(n), "c": self.linear.constant}
        for a, b in self.products:
            if a.is_monomial() and b.is_monomial():
                ((row, u),), ((column, v),) = a.terms.items(), b.terms.items()
                entries = document.setdefault("Q", {"rows": [], "cols": [], "values": []})
                entries["rows"].append(row)
                entries["cols"].append(column)
                entries["values"].append(u * v)
            else:
                factors = document.setdefault("factors", {"left": [], "right": []})
                factors["left"].append(a.dense(n))
                factors["right"].append(b.dense(n))
        return document


OPERATIONS: dict[str, Callable[..., float]] = {
    "+": lambda *terms: math.fsum(terms),
    "*": lambda *factors: math.prod(factors),
    "/": lambda top, bottom: top / bottom,
    "sqrt": math.sqrt,
    "log": math.log,
    "exp": math.exp,
    "^": math.pow,
    "max": max,
}


class Formula:
    """An operator or a function of its operands."""

    def __init__(self, operation: str, *operands: "Formula | Quadratic | Affine") -> None:
        self.operation, self.operands = operation, operands

    def at(self, x: Sequence[float]) -> float:
        return OPERATIONS[self.operation](*(operand.at(x) for operand in self.operands))

    def text(self) -> str:
        texts = [operand.text() for operand in self.operands]
        if self.operation.isalpha():
            return f"{self.operation}({', '.join(texts)})"
        return f"({f' {self.operation} '.join(texts)})"


@dataclass(frozen=True)
class Row:
    activity: Affine
    upper: float
    equation: bool = False


@dataclass(frozen=True)
class Problem:
    """Minimises the sum of the ratios, or else the formula. Every variable has the same bounds."""

    n: int
    lower: float
    upper: float
    ratios: Sequence[tuple[Quadratic, Quadratic]]
    rows: Sequence[Row] = ()
    binaries: int = 0  # this many come first
    formula: Formula | None = None

    def value(self, x: Sequence[float]) -> float:
        if self.formula:
            return self.formula.at(x)
        return math.fsum(top.at(x) / bottom.at(x) for top, bottom in self.ratios)

    def violation(self, x: Sequence[float]) -> float:
        misses = [0.0, self.lower - min(x), max(x) - self.upper]
        for row in self.rows:
            excess = row.activity.at(x) - row.upper
            misses.append(abs(excess) if row.equation else excess)
        misses += [abs(v - round(v)) for v in x[: self.binaries]]
        return max(misses)

    def document(self) -> dict[str, Any]:
        rows = {
            "A": [row.activity.dense(self.n) for row in self.rows],
            "lower": [row.upper if row.equation else None for row in self.rows],
            "upper": [row.upper for row in self.rows],
        }
        ratios = [
            {"numerator": top.document(self.n), "denominator": bottom.document(self.n)}
            for top, bottom in self.ratios
        ]
        return {
            "variables": {
                "count": self.n,
                "lower": self.lower,
                "upper": self.upper if math.isfinite(self.upper) else None,
                "type": ["binary" if j < self.binaries else "continuous" for j in range(self.n)],
            },
            "objective": self.formula.text() if self.formula else ratios,
            "constraints": [rows] if self.rows else [],
        }
