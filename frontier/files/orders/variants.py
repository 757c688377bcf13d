"""An order list with columns of options as the variants of an assembly line."""

from collections.abc import Iterable, Sequence

from frontier.files.orders.assembly_tables import Parts


def naming(names: Iterable[str], parts: Parts, products: Sequence[str]) -> Parts:
    """With a need of 0 for each of these parts that no product has, so that a ratio can name it."""
    used = {part for needs in parts.values() for part in needs}
    unused = {name: 0.0 for name in names if name not in used}
    return parts | {products[0]: parts.get(products[0], {}) | unused} if unused else parts
