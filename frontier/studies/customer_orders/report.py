"""The customer orders study beside the figures of Yeloglu (2020)."""

from itertools import product
from typing import Any

import pandas as pd

from frontier.studies.figures import boxes
from frontier.studies.statistics import verdicts
from frontier.studies.study import Section, Size

SIZES = (5, 10, 15, 20)

# Published means in percent, with setups (True) and without: a row for each number of orders and a
# column for each number of products. Four deviations without setups come from the thesis's
# appendix, since its summary table repeats those with setups.
_DEVIATION = {
    True: [
        [1.84, 2.40, 3.57, 2.17],
        [1.15, 3.26, 3.28, 2.96],
        [1.77, 2.12, 3.35, 3.69],
        [1.14, 1.91, 1.45, 2.48],
    ],
    False: [
        [2.06, 2.15, 3.03, 1.85],
        [2.58, 2.11, 2.31, 2.27],
        [2.10, 2.30, 3.34, 4.08],
        [1.31, 1.78, 2.16, 2.52],
    ],
}
_DIFFERENCE = {
    True: [
        [-6.69, -7.70, -8.68, -7.63],
        [-7.05, -8.75, -15.50, -24.00],
        [-9.53, -11.35, -15.88, -17.08],
        [-12.50, -14.70, -18.26, -19.30],
    ],
    False: [
        [23.18, 40.74, 47.98, 50.92],
        [32.31, 34.49, 54.91, 58.53],
        [29.73, 38.49, 69.94, 74.25],
        [30.52, 41.05, 79.76, 82.15],
    ],
}
# By setups and products, then for each number of orders: books proven of 25, and the mean gap.
_MILP = {
    (True, 15): ([19, 13, 2, 0], [12, 12, 22, 48]),
    (True, 20): ([0, 0, 0, 0], [24, 32, 45, 58]),
    (False, 15): ([21, 19, 7, 1], [4, 10, 21, 45]),
    (False, 20): ([0, 0, 1, 0], [17, 29, 42, 56]),
}
_CASES = {True: "with setups", False: "without setups"}


def report(rows: Any, size: Size) -> list[Section]:
    books = rows.assign(
        deviation=100 * (rows.insertion_tabu / rows.job_based - 1),
        difference=100 * (rows.job_based / rows.order_based - 1),
        improvement=100 * (1 - rows.insertion_tabu / rows.insertion),
        case=rows.with_setups.map(_CASES) + ", " + rows.products.astype(str) + " products",
    ).sort_values(["with_setups", "products"], ascending=[False, True], kind="stable")
    unproven = int((~(books.job_based_proven & books.order_based_proven)).sum())
    proofs = (
        f"On {unproven} of them a proof did not end, and the best plan found stands in."
        if unproven
        else "Both policies' optima are proven on every one."
    )
    return [
        Section(
            "Books",
            f"{len(books)} books from the generator of Yeloglu (2020): {len(books) // 2} with "
            f"setups, and the same without. {proofs} The thesis's own 800 books are not "
            "published, and its figures rest on the best plan of a three-hour MILP run.",
        ),
        Section(
            "The heuristic above the job-based optimum",
            "Mean of 100 (insertion-tabu - optimum) / optimum.",
            _by_cell(books, "deviation", _DEVIATION),
            boxes(books, "case", "deviation", "Above the optimum, %"),
        ),
        Section(
            "Job-based against order-based",
            "Mean of 100 (job-based - order-based) / order-based. Below 0, job-based is better.",
            _by_cell(books, "difference", _DIFFERENCE),
            boxes(books, "case", "difference", "Job-based above order-based, %"),
        ),
        Section("Overall", table=_overall(books)),
        Section(
            "Job-based proofs",
            "The thesis's MILP proved every book of up to 10 products. These are the larger ones.",
            _proofs(books),
        ),
        Section("Conclusions", table=_conclusions(books)),
    ]


def _by_cell(books: Any, column: str, published: dict[bool, list[list[float]]]) -> Any:
    means = books.groupby(["with_setups", "orders", "products"])[column].mean()
    table = []
    for (row, orders), (place, products) in product(enumerate(SIZES), repeat=2):
        line: dict[str, Any] = {"orders": orders, "products": products}
        for case, name in _CASES.items():
            line[name] = round(means.get((case, orders, products), float("nan")), 2)
            line[f"published {name.split()[0]}"] = published[case][row][place]
        table.append(line)
    return pd.DataFrame(table)


def _overall(books: Any) -> Any:
    cases = [books[books.with_setups == case] for case in _CASES]
    measures: list[tuple[str, Any, tuple[float | None, float | None]]] = [
        ("Heuristic's deviation, mean", lambda part: part.deviation.mean(), (2.41, 2.37)),
        ("Heuristic's deviation, least", lambda part: part.deviation.min(), (-4.68, -6.65)),
        ("Heuristic's deviation, most", lambda part: part.deviation.max(), (28.03, 19.20)),
        ("Books it solves optimally", lambda part: _share(part.deviation <= 0), (None, None)),
        ("Books that tabu improves", lambda part: _share(part.improvement > 0), (54.25, 47.25)),
        ("Tabu's improvement, mean", lambda part: part.improvement.mean(), (1.32, 1.56)),
        ("Job-based against order-based", lambda part: part.difference.mean(), (-12.79, 49.31)),
        ("Books where job-based wins", lambda part: _share(part.difference < 0), (77.5, None)),
    ]
    return pd.DataFrame(
        [
            (name, round(measure(cases[0]), 2), first, round(measure(cases[1]), 2), second)
            for name, measure, (first, second) in measures
        ],
        columns=["in percent", _CASES[True], "published with", _CASES[False], "published without"],
    )


def _share(chosen: Any) -> float:
    return float(100 * chosen.mean())


def _proofs(books: Any) -> Any:
    table = []
    for (case, products), (proven, gaps) in _MILP.items():
        larger = books[(books.with_setups == case) & (books.products == products)]
        for orders, cell in larger.groupby("orders"):
            line = {
                "case": _CASES[case],
                "orders": orders,
                "products": products,
                "exact proves": f"{cell.job_based_proven.sum()} of {len(cell)}",
                "most seconds": round(cell.job_based_seconds.max(), 2),
                "published MILP": f"{proven[SIZES.index(orders)]} of 25",
                "published gap %": gaps[SIZES.index(orders)],
            }
            if "milp_proven" in cell:
                line["MILP proves"] = f"{cell.milp_proven.sum()} of {len(cell)}"
                line["MILP gap %"] = round(100 * cell.milp_gap.astype(float).mean(), 1)
            table.append(line)
    return pd.DataFrame(table)


def _conclusions(books: Any) -> Any:
    paying, free = books[books.with_setups], books[~books.with_setups]
    findings = {
        "The heuristic is within 2.5% of the optimum on average": books.deviation.mean() <= 2.5,
        "The heuristic always finds the optimum": books.deviation.max() <= 0,
        "The tabu search improves on insertion": books.improvement.mean() > 0,
        "With setups, job-based is better on average": paying.difference.mean() < 0,
        "With setups, job-based is better on most books": _share(paying.difference < 0) > 50,
        "Without setups, order-based is better on average": free.difference.mean() > 0,
    }
    return verdicts(findings)
