"""A budget that does not depend on the speed of the machine."""

import itertools

from vasz.budget import Budget, Exhausted


class Countdown(Budget):
    """Runs out at a given check, whatever the clock says."""

    def __init__(self, checks):
        super().__init__()
        self._checks = itertools.count(checks, -1)

    def check(self):
        if next(self._checks) <= 0:
            raise Exhausted("time limit", self)
