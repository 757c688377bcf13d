"""Moves on orders: each to its best moment to ship or, as blocks, past each other."""

import numpy as np

from frontier.algorithms.customer_orders.moves_lots import NOISE_REACH, noise, read_lots, write_lots
from frontier.core.arrays import Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, inline_kernel, kernel, stopped, uniform
from frontier.problems.customer_orders.data import ProblemData

_NO_LOT = 1e100
_NO_JOIN = -1
_LONGEST_STRETCH = 16


@kernel
def move_orders(
    data: ProblemData,
    genes: Genes,
    penalties: Floats,
    keep_lots: bool,
    temperature: float,
    rng: Rng,
    flag: Flag,
) -> None:
    """Take out each order in turn, and evaluate every moment for it in one sweep.

    Each of its sublots joins the latest lot of its product or, unless `keep_lots`, starts a new
    one at the product's penalty if that is cheaper.
    """
    lots, count = read_lots(data, genes)
    sequence, product_of, time, size, lot_of, last = lots
    orders, numbered, reach = len(last), count, NOISE_REACH * temperature
    ships, clash = np.zeros(len(sequence), dtype=np.int64), np.zeros(len(sequence), dtype=np.int64)
    for sublot in last:
        ships[lot_of[sublot]] += 1
    line_of = np.full(len(data.setup), -1, dtype=np.int64)
    # By line of the order: its work, setup and penalty, and the orders its latest lot delays.
    table = np.empty((4, len(data.setup)), dtype=np.float64)
    work, setup, penalty, delayed = table[0], table[1], table[2], table[3]
    first = below(rng, orders)
    for turn in range(orders):
        if stopped(flag):
            break
        order = (first + turn) % orders
        start, whole = data.first[order], 0.0
        lines = data.first[order + 1] - start
        ships[lot_of[last[order]]] -= 1
        for line in range(lines):
            product = data.product[start + line]
            time[lot_of[start + line]] -= data.work[start + line]
            size[lot_of[start + line]] -= 1
            line_of[product], delayed[line] = line, _NO_LOT
            # Work counts for a little even if it takes no time, so that it needs a lot.
            work[line], setup[line] = data.work[start + line] + 1e-6, data.setup[product]
            penalty[line] = penalties[product] + setup[line]
            whole += work[line]
        kept = home = 0
        for index in range(count):
            lot = sequence[index]
            sequence[kept], clash[lot] = lot, 0
            kept += keep_lots or size[lot] > 0
            if lot == lot_of[last[order]]:
                home = kept - 1
        count = kept
        for other in range(orders):
            line = line_of[data.product[last[other]]]
            if line >= 0 and other != order:
                clash[lot_of[last[other]]] += min(data.work[last[other]], data.work[start + line])

        # The order ships from the lot at `chosen` if `inside`, and else right after it. New lots
        # are tried only where orders ship, and where this one did.
        best, chosen, inside = np.inf, -1, False
        clock, waiting, joining, missing = 0, orders - 1, 0.0, lines
        may_start = not keep_lots
        for index in range(-1, count):
            if index >= 0:
                lot = sequence[index]
                line = line_of[product_of[lot]]
                waiting -= ships[lot]
                may_start = not keep_lots and (ships[lot] > 0 or index == home)
                if line >= 0:
                    is_first = delayed[line] == _NO_LOT
                    joining += work[line] * (waiting - (0.0 if is_first else delayed[line]))
                    delayed[line], missing = waiting, missing - is_first
                    own, cost = clock + setup[line] + clash[lot], np.inf if missing else joining
                    if may_start and own + whole * waiting < best + reach:
                        cost = _cheapest(table, lines, waiting + ships[lot])
                    if own + cost < best + reach:
                        cost += own - noise(temperature, rng)
                        if cost < best:
                            best, chosen, inside = cost, index, True
                clock += time[lot]
            if may_start and clock + whole * waiting < best + reach:
                cost = clock + _cheapest(table, lines, waiting)
                if cost < best + reach:
                    cost -= noise(temperature, rng)
                    if cost < best:
                        best, chosen, inside = cost, index, False

        waiting = orders - 1
        for line in range(lines):
            delayed[line] = _NO_LOT
        for index in range(chosen + 1):
            lot = sequence[index]
            line = line_of[product_of[lot]]
            waiting -= ships[lot]
            if line >= 0:
                lot_of[start + line], last[order], delayed[line] = lot, start + line, waiting
        waiting += ships[sequence[chosen]] if inside else 0
        place = chosen if inside else chosen + 1
        for line in range(lines):
            sublot = start + line
            alone = (setup[line] + work[line]) * waiting + penalty[line]
            if not keep_lots and alone < work[line] * delayed[line]:
                for index in range(count, place, -1):
                    sequence[index] = sequence[index - 1]
                sequence[place], lot_of[sublot], place = numbered, numbered, place + 1
                last[order] = last[order] if inside else sublot
                product_of[numbered] = data.product[sublot]
                time[numbered] = data.setup[data.product[sublot]]
                numbered, count = numbered + 1, count + 1
            time[lot_of[sublot]] += data.work[sublot]
            size[lot_of[sublot]] += 1
            line_of[data.product[sublot]] = -1
        ships[lot_of[last[order]]] += 1
    write_lots(data, lots, count, genes)


@inline_kernel
def _cheapest(table: Floats, lines: int, waiting: int) -> float:
    """What an order's lines cost if each joins its latest lot or starts one before `waiting`."""
    cost = 0.0
    for line in range(lines):
        alone = (table[1, line] + table[0, line]) * waiting + table[2, line]
        cost += min(alone, table[0, line] * table[3, line])
    return cost


@kernel
def anneal_blocks(
    data: ProblemData,
    orders: Ints,
    weights: tuple[float, float],
    temperature: float,
    moves: int,
    rng: Rng,
    flag: Flag,
) -> None:
    """Exchange neighbouring stretches of orders while the temperature falls to 0.

    `weights` are those of a setup and of a tick of setup time. By place, `joins` holds the product
    whose setup the order saves, and `clock` its start.
    """
    count, first, product, setup = len(orders), data.first, data.product, data.setup
    table = np.zeros((6, count + 2), dtype=np.int64)
    joins, clock, places, times = table[0], table[1], table[2], table[3]
    old_orders, old_joins = table[4], table[5]
    for sublot in range(len(product)):
        times[data.order[sublot]] += data.work[sublot] + setup[product[sublot]]
    wanted = np.full(len(setup), -1, dtype=np.int64)
    joins[0] = joins[count] = _NO_JOIN
    for place in range(count):
        if place:
            pair = (orders[place - 1], orders[place], joins[place - 1], joins[count])
            joins[place] = _best_join(first, product, setup, wanted, pair)
        places[orders[place]] = place
        clock[place + 1] = clock[place] + times[orders[place]] - _saved(setup, joins[place])
    for move in range(moves):
        if stopped(flag):
            return
        sublot = below(rng, len(product))
        low, high = data.lot_first[product[sublot]], data.lot_first[product[sublot] + 1]
        partner = data.order[data.lots[low + below(rng, high - low)]]
        start, middle, end = _cuts(places[data.order[sublot]], places[partner], rng)
        if not 0 <= start < middle < end <= count:
            continue
        ahead, behind = end - middle, middle - start
        # The stretches change places, as if no setup were saved at the three cuts.
        front = clock[middle] - clock[start] + _saved(setup, joins[start])
        back = clock[end] - clock[middle] + _saved(setup, joins[middle])
        change = float(back * behind - front * ahead)
        for place in (start, middle, end):
            change += _worth(setup, joins[place], count - place, weights)
        lead = trail = joins[count]
        if start:
            closes = joins[middle + 1] if ahead > 1 else _NO_JOIN
            pair = (orders[start - 1], orders[middle], joins[start - 1], closes)
            lead = _best_join(first, product, setup, wanted, pair)
        opens = joins[end - 1] if ahead > 1 else lead
        closes = joins[start + 1] if behind > 1 else _NO_JOIN
        link = _best_join(
            first, product, setup, wanted, (orders[end - 1], orders[start], opens, closes)
        )
        if end < count:
            opens = joins[middle - 1] if behind > 1 else link
            pair = (orders[middle - 1], orders[end], opens, joins[end + 1])
            trail = _best_join(first, product, setup, wanted, pair)
        for join, place in ((lead, start), (link, start + ahead), (trail, end)):
            change -= _worth(setup, join, count - place, weights)
        if change > 0 and change > -temperature * (1 - move / moves) ** 2 * np.log(
            1.0 - uniform(rng)
        ):
            continue
        for place in range(start, end):
            old_orders[place], old_joins[place] = orders[place], joins[place]
        for place in range(start, end):
            source = place + behind if place < start + ahead else place - ahead
            orders[place], joins[place] = old_orders[source], old_joins[source]
            places[orders[place]] = place
        joins[start], joins[start + ahead], joins[end] = lead, link, trail
        for place in range(start, count):
            clock[place + 1] = clock[place] + times[orders[place]] - _saved(setup, joins[place])


@kernel
def _cuts(one: int, other: int, rng: Rng) -> tuple[int, int, int]:
    """Three cuts near one place or, more often, such that the other place comes to follow it."""
    length, way = 1 + int(_LONGEST_STRETCH * uniform(rng) ** 4), below(rng, 6)
    if way < 2 or one == other:
        return one, one + length, one + length + 1 + int(_LONGEST_STRETCH * uniform(rng) ** 4)
    if one < other:
        return (one + 1, other, other + length) if way < 4 else (one + 1 - length, one + 1, other)
    return other, other + length if way < 4 else one + 1 - length, one + 1


@inline_kernel
def _saved(setup: Ints, join: int) -> int:
    """The setup ticks that a join saves."""
    return 0 if join == _NO_JOIN else int(setup[join])


@inline_kernel
def _worth(setup: Ints, join: int, still_open: int, weights: tuple[float, float]) -> float:
    """What a join takes off the weighted cost, with so many orders open."""
    return 0.0 if join == _NO_JOIN else float(weights[0] + setup[join] * (still_open + weights[1]))


@kernel
def _best_join(
    first: Ints, product: Ints, setup: Ints, wanted: Ints, pair: tuple[int, int, int, int]
) -> int:
    """The product with the longest setup that can end one order and start the other.

    `pair` holds the two orders, then the products that start the one and end the other.
    """
    one, other, opens, closes = pair
    for sublot in range(first[one], first[one + 1]):
        wanted[product[sublot]] = one
    opens = opens if first[one + 1] - first[one] > 1 else _NO_JOIN
    closes = closes if first[other + 1] - first[other] > 1 else _NO_JOIN
    best = _NO_JOIN
    for sublot in range(first[other], first[other + 1]):
        join = product[sublot]
        usable = wanted[join] == one and join != opens and join != closes
        if usable and (best == _NO_JOIN or setup[join] > setup[best]):
            best = join
    return best
