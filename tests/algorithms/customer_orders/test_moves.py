"""The search's sweeps evaluate moves without making them, so check them against real scores."""

from itertools import groupby

import numpy as np
import pytest

from frontier.algorithms.customer_orders.moves_lots import shift_lots, size_lots
from frontier.algorithms.customer_orders.moves_orders import anneal_blocks, move_orders
from frontier.core.kernels import new_rng
from frontier.problems import CustomerOrders
from frontier.problems.customer_orders.decoders import by_orders
from tests.naive import customer_orders as naive

GO_ON = np.zeros(1, dtype=np.int64)


def cost(problem, genes, penalty=0):
    assert problem.feasible(genes[np.newaxis]).all()
    values = naive.score(problem, problem.decode(genes)["sublots"])
    return values["total_completion"] + penalty * values["setups"]


@pytest.mark.parametrize("seed", range(8))
def test_shifting_ends_where_no_lot_has_a_better_place(seed):
    problem = CustomerOrders.generate(seed=seed, orders=9, products=7, lines=3, policy="job-based")
    genes, rng = problem.random_genes(seed), new_rng(seed)
    for _ in range(12):
        before = cost(problem, genes)
        shift_lots(problem.data, genes, 0.0, rng, GO_ON)
        assert cost(problem, genes) <= before
    names = [name for name, _ in groupby(pair[1] for pair in problem.decode(genes)["sublots"])]
    for name in names:
        others = [other for other in names if other != name]
        for place in range(len(names)):
            plan = problem.from_sequences([[*others[:place], name, *others[place:]]])
            assert cost(problem, problem.encode(plan)) >= cost(problem, genes)


@pytest.mark.parametrize("seed", range(12))
def test_at_temperature_zero_no_sweep_makes_a_free_plan_worse(seed):
    problem, penalty = naive.small_book(seed, "free", 24), 5.0 * seed
    book, rng, genes = problem.data, new_rng(seed), problem.random_genes(seed)
    penalties, costs = np.full(len(book.setup), penalty), [cost(problem, genes, penalty)]
    for turn in range(4):
        move_orders(book, genes, penalties, turn == 1, 0.0, rng, GO_ON)
        costs.append(cost(problem, genes, penalty))
        size_lots(book, genes, penalties, False, 0.0, rng, GO_ON)
        costs.append(cost(problem, genes, penalty))
        shift_lots(book, genes, 0.0, rng, GO_ON)
        costs.append(cost(problem, genes, penalty))
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


@pytest.mark.parametrize("seed", range(8))
def test_annealing_blocks_nears_the_best_sequence_of_a_small_book(seed):
    """Joins are chosen greedily, which is exact if every order has one product."""
    problem = naive.small_book(seed, "order-based", 6 if seed % 4 == 2 else 8)
    orders = np.arange(len(problem.orders))
    anneal_blocks(problem.data, orders, (0.0, 0.0), 100.0, 20_000, new_rng(seed), GO_ON)
    genes = by_orders(problem.data, orders, 0.0, 0.0)
    slack = 1.0 if len(orders) == len(genes) else 1.03
    assert cost(problem, genes) <= slack * naive.least_completion(problem)
