"""The steps of a run, within a limit on their memory."""

from dataclasses import replace

import numpy as np

from ..result import Step

HISTORY_BYTES = 10**8  # beyond this, a step keeps its arrays only while it is among the last three


class History:
    def __init__(self, dim: int) -> None:
        self.steps: list[Step] = []
        self.kept = 1 + HISTORY_BYTES // (24 * dim)  # a step of NPA has three vectors
        self.patience = 2  # so many steps in a row that change nothing are a stall
        self._unchanged = 0

    def append(self, step: Step) -> None:
        is_same = self.steps and self.steps[-1].t == step.t and (self.steps[-1].x == step.x).all()
        self._unchanged = self._unchanged + 1 if is_same else 0
        self.steps.append(step)
        if self.is_shortened():
            self.steps[-4] = replace(
                self.steps[-4], x=np.empty(0), active=None, settled=None, direction=None
            )

    def is_shortened(self) -> bool:
        return len(self.steps) > self.kept + 3

    def iterations(self) -> int:
        return len(self.steps) - 1

    def is_stuck(self) -> bool:
        return self._unchanged >= self.patience

    def second_half(self) -> list[Step]:
        return self.steps[len(self.steps) // 2 :]

    def observed_rate(self) -> float:
        """The residual's factor per iteration in the second half of the run, or NaN."""
        late = self.second_half()
        if len(late) < 2 or late[0].residual == 0:
            return np.nan
        return (late[-1].residual / late[0].residual) ** (1 / (len(late) - 1))
