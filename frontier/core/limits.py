"""The largest inputs accepted, checked before anything is allocated."""

from frontier.core.resources import free_memory

MAX_UNITS = 20_000
MAX_PRODUCTS = 2_000
MAX_MACHINES = 200
MAX_PROCESSES = 200
MAX_TABLE_CELLS = 25_000_000
MAX_NAME_LENGTH = 200
MAX_TIME = 10**12


def memory_budget() -> int:
    """Bytes that one search may hold in its tables."""
    return min(1_500_000_000, free_memory() // 2)
