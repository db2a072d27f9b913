"""The program `exactquad`."""

import signal
import sys

from . import _native

__all__: list[str] = []


def _main() -> int | None:
    # Python's handler would only run once the program has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["exactquad", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(_main())
