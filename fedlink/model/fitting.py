"""The optimisers that the model's parts share. They load late, since only learning needs them."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from fedlink.core.arrays import Floats


def minimum(
    loss: Callable[[Floats], Any],
    start: Floats,
    bounds: Sequence[tuple[float | None, float | None]],
    **options: Any,
) -> Floats:
    """Where the loss is least, by L-BFGS-B."""
    from scipy.optimize import minimize

    # On matrices this small, threads only wait for each other, and they would vary the sums' order.
    with _blas().limit(limits=1):
        return np.asarray(minimize(loss, start, method="L-BFGS-B", bounds=bounds, **options).x)


def rising(values: Floats, weights: Floats) -> Floats:
    """The nearest values that never fall."""
    from scipy.optimize import isotonic_regression

    return isotonic_regression(values, weights=weights).x


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()
