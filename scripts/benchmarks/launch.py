"""Runs a command until a budget of seconds is spent; prints its best time and its peak bytes.

This is a program of its own because a child's peak memory counts from its parent's.
"""

import os
import sys
import time


def main() -> None:
    budget, command = float(sys.argv[1]), sys.argv[2:]
    discard = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    times: list[float] = []
    peak = 0
    while not times or sum(times) < budget:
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
