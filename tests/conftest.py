import signal

import pytest
from corpus import ABSENT, ROOT
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def ctrl_c():
    """Makes Ctrl-C raise. A shell's background jobs, which may include the tests, start by ignoring it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def corpus():
    """The corpus's root, which holds data/ and answers/."""
    if ROOT is None:
        pytest.skip(ABSENT)
    return ROOT
