"""A plan as a Gantt chart, with the moment at which each order ships."""

from frontier.core.arrays import Genes
from frontier.core.layout import Layout, Operation, Resource, Strip, Unit
from frontier.core.scale import Scale
from frontier.problems.customer_orders.data import ProblemData, Table

_MACHINE = "Machine"


def lay_out(
    data: ProblemData, orders: Table, genes: Genes, saves_setups: bool, tick: Scale
) -> Layout:
    time, work = tick.value, data.work.tolist()
    sublots = [(order, product) for order in orders for product in orders[order]]
    setups = data.setup[data.product].tolist()
    operations, paid, shipped = [], set(), {}
    clock, last = 0, None
    for position, number in enumerate(genes.tolist()):
        order, product = sublots[number]
        setup = 0
        if product != last or not saves_setups:
            paid.add(position)
            setup = setups[number]
        start, end = clock + setup, clock + setup + work[number]
        unit = Unit(product, f"{product} for {order}", order, orders[order][product])
        operations.append(
            Operation(_MACHINE, unit, time(start), time(end), time(clock), time(setup))
        )
        shipped[order] = (position, time(end))
        clock, last = end, product
    units = tuple(operation.unit for operation in operations)
    return Layout(
        strips=(Strip(_MACHINE, units, setups=frozenset(paid)),),
        resources=(Resource(_MACHINE),),
        operations=tuple(operations),
        milestones=tuple(
            (order, shipped[order][1]) for order in sorted(shipped, key=shipped.__getitem__)
        ),
        output=units,
    )
