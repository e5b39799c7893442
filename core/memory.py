"""Keep the peak memory of a large run low."""

from contextlib import suppress


def give_back() -> None:
    """Return to the system what libraries in C have freed, such as a parsed file.

    GNU's C library would keep that memory, although Python's objects cannot use it.
    """
    import ctypes

    with suppress(OSError, AttributeError):  # the system has another library
        ctypes.CDLL("libc.so.6").malloc_trim(0)
