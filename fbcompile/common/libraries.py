"""Tell a library that cannot be loaded from a fault of our own."""

import traceback

from fbcompile.common.errors import InputError


def library_failure(error: Exception) -> InputError | None:
    """Missing, blocked or built for another computer: such a library may raise anything."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    modules = [frame for frame in frames if frame.f_code.co_name == "<module>"]
    loading = [frame.f_globals.get("__name__", "__main__") for frame in modules]
    if isinstance(error, ImportError):
        loading.append(error.name or "that is needed")
    libraries = [name.partition(".")[0] for name in loading]
    libraries = [name for name in libraries if name not in ("__main__", "fbcompile")]
    if not libraries:
        return None
    cause = str(error).strip().rpartition("\n")[2][:200].rstrip(".") or type(error).__name__
    return InputError(
        f"The library {libraries[0]} cannot be loaded: {cause}.",
        "Install fbcompile again in a new environment (python -m venv). If that does not help, "
        "ask whether your computer's security policy blocks the library.",
    )
