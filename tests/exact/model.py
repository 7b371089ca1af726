"""A model as text, whose values are worked out in exact arithmetic."""

import decimal
import functools
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from types import CodeType

Point = Mapping[str, Fraction]
Row = tuple[str, str, str]  # left, relation, right
DIGITS = decimal.Context(prec=60)
# Fewer digits are kept, so that what is a short decimal, such as log10(1000), is exact.
KEPT_DIGITS = decimal.Context(prec=45)


def typed(number: Fraction | int) -> str:
    text = f"{DIGITS.divide(number.numerator, number.denominator):f}"
    assert Fraction(text) == number
    return f"({text})" if number < 0 else text


def in_digits(function: Callable[..., Decimal]) -> Callable[..., Fraction]:
    def exact(*arguments: Fraction) -> Fraction:
        digits = (DIGITS.divide(a.numerator, a.denominator) for a in arguments)
        return Fraction(KEPT_DIGITS.plus(function(*digits)))

    return exact


class LogOfZero:
    """Has a value only as in u*log(u)."""

    def __rmul__(self, factor: Fraction) -> Fraction:
        if factor:
            raise ArithmeticError
        return factor


FUNCTIONS = {
    "Fraction": functools.cache(Fraction),
    "sqrt": in_digits(DIGITS.sqrt),
    "pow": in_digits(DIGITS.power),
    "exp": in_digits(DIGITS.exp),
    "log": lambda u: in_digits(DIGITS.ln)(u) if u else LogOfZero(),
    "log10": in_digits(DIGITS.log10),
}


@functools.lru_cache(maxsize=1000)
def compiled(text: str) -> CodeType:
    exact = re.sub(r"\b\d+\.?\d*", r"Fraction('\g<0>')", text).replace("^", "**")
    return compile(exact, "model", "eval")


def value_of(text: str, point: Point) -> Fraction | None:
    """None where it is undefined."""
    try:
        return Fraction(eval(compiled(text), FUNCTIONS, point))
    except (ArithmeticError, TypeError):  # the second is from a sum with LogOfZero
        return None


def miss_of(row: Row, point: Point) -> Fraction | None:
    left, relation, right = row
    excess = value_of(f"{left} - ({right})", point)
    if excess is None:
        return None
    return max(Fraction(0), {"<=": excess, ">=": -excess, "==": abs(excess)}[relation])


@dataclass(frozen=True)
class Model:
    """A minimum. Names are single letters."""

    objective: str
    rows: list[Row]
    integers: str
    unit: Fraction  # the size below which the objective counts as zero
    best: Fraction | None  # None if it is infeasible
    points: list[Point]  # some that are feasible
    stay_whole: str = ""  # continuous variables, whose best values no near doubles can stand for

    # These change only how it is written.
    as_maximum: bool = False
    through_lets: bool = False
    start: Point = field(default_factory=dict)

    def names(self) -> list[str]:
        text = " ".join([self.objective, *(" ".join(row) for row in self.rows)])
        return sorted(set(re.findall(r"\b[a-z]\b", text)))

    def __str__(self) -> str:
        lines: list[str] = []

        def written(text: str) -> str:
            if not self.through_lets or not re.search(r"[a-z]", text):
                return text
            lines.append(f"let part{len(lines)} = {text}")
            return f"part{len(lines) - 1}"

        objective = written(self.objective)
        rows = [f"{written(left)} {relation} {right}" for left, relation, right in self.rows]
        lines.append(f"maximize -({objective})" if self.as_maximum else f"minimize {objective}")
        lines += ["subject to", *rows] * bool(rows)
        lines += [f"integer {', '.join(self.integers)}"] * bool(self.integers)
        start = ", ".join(f"{name} = {float(value)}" for name, value in self.start.items())
        return "\n".join(lines + [f"start {start}"] * bool(start))


def best_among(
    candidates: Iterable[Point],
    objective: str,
    rows: list[Row],
    integers: str = "",
    unit: Fraction = Fraction(1),
) -> Model:
    """The model, given that some candidate is a best point if there is one."""
    valued = [
        (value, point)
        for point in candidates
        if all(miss_of(row, point) == 0 for row in reversed(rows))
        and (value := value_of(objective, point)) is not None
    ]
    best = min((value for value, _ in valued), default=None)
    return Model(objective, rows, integers, unit, best, [point for _, point in valued])
