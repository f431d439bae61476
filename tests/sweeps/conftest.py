from concurrent.futures import BrokenExecutor, Future

import pytest


class InlinePool:
    """Runs a sweep's jobs at once, in the test's own process."""

    capacity = 1
    loss = BrokenExecutor

    def submit(self, function, *arguments):
        job = Future()
        job.set_result(function(*arguments))
        return job

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass


@pytest.fixture(scope="session")
def inline_pool():
    return InlinePool()
