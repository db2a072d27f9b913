"""Runs a command until a budget of seconds is spent; prints its best time and its peak bytes.

This is a program of its own because a child's peak memory counts from its parent's.
"""

import os
import sys
import time

# One run of a few seconds can be a tenth off, which would swamp a ratio of two such runs.
LEAST_RUNS = 3
LONG_ENOUGH = 10.0


def main() -> None:
    budget, command = float(sys.argv[1]), sys.argv[2:]
    discard = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    times: list[float] = []
    peak = 0
    while sum(times) < budget or (len(times) < LEAST_RUNS and sum(times) < LONG_ENOUGH):
        start = time.perf_counter()
        child = os.posix_spawn(command[0], command, os.environ, file_actions=discard)
        _, status, usage = os.wait4(child, 0)
        times.append(time.perf_counter() - start)
        if status != 0:
            sys.exit(f"exit status {os.waitstatus_to_exitcode(status)}")
        peak = max(peak, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    print(min(times), peak)


if __name__ == "__main__":
    main()
