"""The command's exit statuses."""

NO_MATCH = 1  # which is proven
UNDECIDED = 3  # no match or feasible selection was found, nor ruled out
CLOSED_PIPE = 141  # as a shell reports a program that SIGPIPE ended
EXIT_STATUSES = {
    "infeasible": 1,
    "error": 2,
    "time_limit": 3,
    "memory_limit": 3,
    "undecided": UNDECIDED,
    "interrupted": 130,
}
