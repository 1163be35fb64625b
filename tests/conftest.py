import pytest
from hypothesis import HealthCheck, settings

from haversack import _kernels

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(params=range(_kernels.best_instruction_set() + 1), ids=_kernels.instruction_set_name)
def instruction_set(request):
    """Runs a test once for each instruction set that this processor has."""
    _kernels.use_instruction_set(request.param)
    yield
    _kernels.use_instruction_set(_kernels.best_instruction_set())
