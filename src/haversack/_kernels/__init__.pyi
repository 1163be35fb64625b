def best_instruction_set() -> int:
    """The widest set this processor runs: 0 for the baseline, 1 for AVX2 or NEON, 2 for AVX-512."""

def instruction_set_name(level: int, /) -> str: ...
def use_instruction_set(level: int, /) -> None:
    """Make all kernels use this set. Answers do not depend on it."""
