"""The optimiser that the model's parts share."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import minimize
from threadpoolctl import ThreadpoolController

from fedlink.arrays import Floats


def minimum(
    loss: Callable[[Floats], Any],
    start: Floats,
    bounds: Sequence[tuple[float | None, float | None]],
    **options: Any,
) -> Floats:
    """Where the loss is least, by L-BFGS-B."""
    # On matrices this small, threads only wait for each other, and they would vary the sums' order.
    with _blas().limit(limits=1):
        return np.asarray(minimize(loss, start, method="L-BFGS-B", bounds=bounds, **options).x)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()
