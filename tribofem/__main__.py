"""The start of the `tribofem` command, and of `python -m tribofem`."""

import gc
import sys

from tribofem.own_packages import prefer_own_packages

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""Python's own 700 has it search the libraries for garbage again and again as they are imported."""


def main() -> int:
    prefer_own_packages()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from tribofem import cli
    from tribofem.runner.allocator import reuse_memory

    reuse_memory()
    code = cli.main()
    gc.freeze()  # Python would otherwise search all modules for garbage as it exits.
    return code


if __name__ == "__main__":
    sys.exit(main())
