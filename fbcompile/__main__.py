"""Start the command line, or say which of its libraries is broken."""

import atexit
import gc
import sys

from fbcompile.common.libraries import library_failure


def main() -> None:
    # Most objects come from imports and live to the end, so sweeping them is wasted time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        from fbcompile import cli

        cli.main()
    except Exception as error:
        if failure := library_failure(error):
            print(f"Error: {failure}", file=sys.stderr)
            sys.exit(2)
        raise


if __name__ == "__main__":
    main()
