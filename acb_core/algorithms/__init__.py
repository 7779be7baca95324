"""The registry of algorithms. One listed here appears in every page and command."""

from acb_core.algorithms import (
    acb,
    acb_star,
    boc,
    certify,
    certify_free,
    discover,
    even,
    pairwise,
    uniform,
)
from acb_core.algorithms.algorithm import Algorithm

ALGORITHMS: dict[str, Algorithm] = {
    module.ALGORITHM.name: module.ALGORITHM
    for module in (acb, acb_star, certify, certify_free, boc, uniform, pairwise, discover, even)
}
