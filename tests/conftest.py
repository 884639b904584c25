import gc
import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "long", settings.get_profile("quick"), derandomize=False, max_examples=2000, print_blob=True
)


def pytest_configure(config):
    # No width. Were it unset, `readline` would hand its own to child processes.
    os.environ["COLUMNS"] = "0"
    settings.load_profile(config.getoption("--hypothesis-profile") or "quick")


def pytest_collection_finish():
    # What is imported by now lives to the end, so the garbage collector need not walk it again.
    gc.freeze()
    gc.set_threshold(50_000)
