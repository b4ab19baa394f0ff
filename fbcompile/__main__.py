"""Start the command line, or say which of its libraries is broken."""

import sys

from fbcompile.common.libraries import library_failure


def main() -> None:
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
