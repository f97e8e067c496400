import os

import pytest

from tribofem.runner.pool import stop_resting
from tribofem.runner.threads import ONE_THREAD

os.environ.update(ONE_THREAD)  # The tests themselves fill the cores.


@pytest.fixture(autouse=True)
def _own_workers():
    """A forked worker would carry one test's patches into the next."""
    yield
    stop_resting()


class InProcess:
    """Runs an analysis's tasks here, and stores nothing."""

    def ahead(self, task):
        pass

    def map(self, stage, task, arguments):
        return [task(*values) for values in arguments]

    def start(self, stage, task, arguments):
        return lambda: self.map(stage, task, arguments)

    def once(self, stage, compute, shared):
        return compute()

    def probes(self, task, arguments):
        return self.map("", task, arguments)

    def sequences(self, task, groups):
        return [position for group in groups for position in task(group)]


@pytest.fixture
def in_process():
    return InProcess()
