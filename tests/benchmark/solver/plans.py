"""What is measured."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    limit: float  # seconds, for the default engine
    scip_limit: float
    paper_limit: float
    compared: list[str]
    threaded: list[str]
    grown: list[tuple[str, str, str]]  # what grows tenfold, from one problem to another
    programs: list[tuple[str, int]]  # the sizes of a linear problem, and how many LPs to solve
    everyday: list[str]
    few_assets: list[str]
    windows: int  # of the back-test


FULL = Plan(
    limit=30,
    scip_limit=10,
    paper_limit=4,
    compared=[
        "factored-5-5-5-5",
        "factored-50-10-5-5",
        "factored-90-50-5-5",
        "factored-5-100-40-3",
        "factored-5-100-70-5",
        "factored-5-100-200-100",
        "linear-100-5-3",
        "linear-5-50-200",
        "linear-10-50-200",
        "linear-3-100-2000",
        "indefinite-10-3",
        "indefinite-3-8",
        "indefinite-2-20",
        "indefinite-3-20",
        "wells-10-4",
        "wells-100-4",
        "triangulation-5",
        "triangulation-200",
        "portfolio-3-10",
        "portfolio-2-100",
        "assortment-10-30",
        "assortment-10-100",
        "location-100-25-5",
        "location-800-100-8",
        "boxqp-30-50",
        "boxqp-80-25",
        "boxqp-100-50",
        "cardinality-30-5",
        "cardinality-100-10",
        "sharpe-1-200",
        "sharpe-3-10",
        "rates-6",
        "fairness-20",
        "downside-250-30",
        "decays-100",
        "logistic-100",
    ],
    threaded=[
        "wells-1000-6",
        "indefinite-10-10",
        "linear-13-50-200",
        "portfolio-5-100",
        "linear-3-100-20000",
        "factored-5-100-200-100",
    ],
    grown=[
        ("p", "triangulation-200", "triangulation-2000"),
        ("p", "wells-100-4", "wells-1000-4"),
        ("p", "factored-50-10-5-5", "factored-500-10-5-5"),
        ("p", "decays-100", "decays-1000"),
        ("p", "logistic-100", "logistic-1000"),
        ("n", "linear-3-100-2000", "linear-3-100-20000"),
        ("n", "factored-5-100-40-5", "factored-5-100-400-5"),
        ("n", "assortment-5-60", "assortment-5-600"),
    ],
    programs=[
        ("linear-5-10-60", 10000),
        ("linear-10-50-200", 2000),
        ("linear-3-100-2000", 40),
    ],
    everyday=[
        f"{kind}-{size}"
        for kind, sizes in {
            **dict.fromkeys(("sharpe", "sortino", "omega", "shortfall", "turnover"), (100, 500)),
            "efficiency": (200, 5000),
            "haulage": (2000, 20000),
            "production": (30, 300),
            "radio": (400, 4000),
        }.items()
        for size in sizes
    ],
    few_assets=["few-500", "few_turnover-500"],
    windows=60,
)

QUICK = Plan(
    limit=5,
    scip_limit=0.5,
    paper_limit=0.3,
    compared=[
        "factored-2-3-3-2",
        "linear-2-5-30",
        "indefinite-2-2",
        "wells-3-2",
        "triangulation-3",
        "portfolio-2-6",
        "assortment-2-10",
        "location-10-6-2",
        "boxqp-20-30",
        "cardinality-6-2",
        "sharpe-2-5",
        "rates-3",
        "fairness-4",
        "downside-30-4",
        "decays-12",
        "logistic-12",
    ],
    threaded=["wells-30-4"],
    grown=[("p", "wells-5-3", "wells-50-3"), ("n", "linear-2-5-20", "linear-2-5-200")],
    programs=[("linear-3-5-20", 200)],
    everyday=[
        *(f"{kind}-20" for kind in ("sharpe", "sortino", "omega", "shortfall", "turnover")),
        *("efficiency-10", "haulage-80", "production-2", "radio-10"),
    ],
    few_assets=["few-20", "few_turnover-20"],
    windows=3,
)
