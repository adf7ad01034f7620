"""shading = "auto"."""

import numpy as np


class AutoShading:
    def __init__(self, batches): ...
    def aim(self, items, view, lights):
        self._n = len(items)

    def choose(self, lights):
        return np.zeros(self._n, int)
