"""fbcompile draw"""


def draw() -> None:
    raise NotImplementedError
