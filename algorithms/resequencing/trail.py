"""How each label came about, so that its plan can be read back."""

import numpy as np

from frontier.algorithms.resequencing.dp_stage import PRODUCT_BITS
from frontier.core.arrays import Batch, Ints
from frontier.core.kernels import kernel

_PRODUCT_MASK = (1 << PRODUCT_BITS) - 1
_LINKS_BETWEEN_CLEANINGS = 4_000_000


class Trail:
    """Links of every step. Most lead to no living label, and are cleared out from time to time."""

    def __init__(self) -> None:
        self._steps: list[Ints] = []
        self.size = 0
        self._clean_at = _LINKS_BETWEEN_CLEANINGS

    def extend(self, links: list[Ints]) -> None:
        self._steps += links
        self.size += sum(map(len, links))
        if self.size > self._clean_at:
            steps = self._steps
            for step in range(len(steps) - 1, 0, -1):
                steps[step - 1] = _keep_linked(steps[step - 1], steps[step])
            self.size = sum(map(len, steps))
            self._clean_at = 2 * self.size + _LINKS_BETWEEN_CLEANINGS + 200 * len(steps)

    def products(self, labels: Ints) -> Batch:
        """A row for each of these labels of the last step: the product released at each step."""
        released = np.empty((len(self._steps), len(labels)), dtype=np.int32)
        for step in range(len(self._steps) - 1, -1, -1):
            links = self._steps[step][labels]
            released[step], labels = links & _PRODUCT_MASK, links >> PRODUCT_BITS
        return released.T


@kernel
def _keep_linked(earlier: Ints, later: Ints) -> Ints:
    """The earlier links that a later one points to. The later ones are renumbered in place."""
    number = np.zeros(len(earlier), dtype=np.int32)
    kept = np.empty(min(len(earlier), len(later)), dtype=np.int64)
    count = 0
    for index in range(len(later)):
        label = later[index] >> PRODUCT_BITS
        if not number[label]:
            kept[count] = earlier[label]
            count += 1
            number[label] = count
        later[index] = ((number[label] - 1) << PRODUCT_BITS) + (later[index] & _PRODUCT_MASK)
    return kept[:count].copy()
