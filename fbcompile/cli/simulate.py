"""fbcompile simulate"""


def simulate() -> None:
    raise NotImplementedError
