"""A set of load lanes, with the stages that it is to go through."""

from dataclasses import dataclass, replace

import numpy as np

from slank.checks.planning.pipelines import Stages
from slank.kernels import fields
from slank.kernels.drivers import complete
from slank.kernels.engine.lanes import LANES, Floats, Ints, new_blocks, put, rows

LOAD = rows(fields.FittedLoad)


@dataclass
class Lanes:
    """`owner` is the row that each lane reports to; None if they are the rows themselves.

    Where `common` is given, `blocks` holds the leading fields only, and `common` has a value for every field.
    The stages in `once` then complete each block, or with self-weight the first `weighing` of `stages` do so
    for each section.
    """

    blocks: Floats
    count: int
    owner: Ints | None
    stages: Stages
    common: Floats | None = None
    # False if My and Mz are the peaks of two diagrams, so that checking them together is no lower bound.
    peaks_meet: bool = True
    once: Stages = ()
    weighing: int = 0

    def field(self, name: str) -> Floats:
        if self.common is not None and LOAD[name] >= self.blocks.shape[1]:
            return np.full(self.count, self.common[LOAD[name]])
        return self.blocks[:, LOAD[name]].ravel()[: self.count]

    def set(self, name: str, values: Floats | float) -> None:
        row = LOAD[name]
        if self.common is not None and row >= self.blocks.shape[1]:
            if isinstance(values, float):
                self.common[row] = values
                return
            self.blocks, self.common = self.whole(), None
        if isinstance(values, float):
            self.blocks[:, row] = values
        else:
            put(self.blocks, row, values)

    def whole(self) -> Floats:
        """The blocks with all their fields: a copy, where `common` is given."""
        if self.common is None:
            return self.blocks
        blocks = new_blocks(len(self.common), self.count, zeroed=False)
        blocks[:] = self.common[:, None]
        blocks[:, : self.blocks.shape[1]] = self.blocks
        return blocks

    def single(self, lane: int) -> "Lanes":
        """One lane, repeated across a block."""
        block = np.repeat(self.blocks[lane // LANES, :, lane % LANES], LANES).reshape(1, -1, LANES)
        return replace(self, blocks=block, count=1, owner=None)

    def weighed(self, area: float, job: Floats) -> "Lanes":
        """With the self-weight of a section of this area, in mm2, in their fields."""
        if not self.weighing:
            return self
        blocks = self.whole()
        complete(self.stages[: self.weighing], blocks, job, np.array([area]))
        return replace(self, blocks=blocks, common=None, weighing=0, stages=self.stages[self.weighing :])
