"""What is too large for a tab to hold stays on the server for a while, under a token."""

import secrets
import threading
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Recent(Generic[Item]):
    def __init__(self, most: int) -> None:
        self._most = most
        self._items: dict[str, Item] = {}
        self._lock = threading.Lock()

    def add(self, item: Item) -> str:
        token = secrets.token_hex(8)
        with self._lock:
            self._items[token] = item
            if len(self._items) > self._most:
                del self._items[next(iter(self._items))]
        return token

    def get(self, token: str) -> Item | None:
        return self._items.get(token)
