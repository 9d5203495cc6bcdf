"""Random numbers that do not depend on how the work is shared out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats


def stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))


class Streams(NamedTuple):
    """For some replicates, in chunks from number `first` on. Each chunk has its own streams."""

    seed: int
    first: int
    replicates: int
    chunk_size: int

    def chunks(self, *key: int) -> Iterator[tuple[np.random.Generator, slice]]:
        """Each chunk's stream of this key, and its replicates."""
        for chunk, row in enumerate(range(0, self.replicates, self.chunk_size), self.first):
            yield stream(self.seed, chunk, *key), slice(row, row + self.chunk_size)

    def exponentials(self, *shape: int) -> Floats:
        out = np.empty((self.replicates, *shape))
        for rng, some in self.chunks():
            rng.standard_exponential(out=out[some])
        return out
