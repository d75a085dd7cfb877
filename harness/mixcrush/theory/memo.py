"""Results of long computations, kept in the user's cache. Losing one costs only time."""

import json
import shutil
from contextlib import suppress
from hashlib import sha256
from typing import Any

from mixcrush.cache import cache_folder
from mixcrush.errors import Unavailable
from mixcrush.files import write_atomically

FORMAT = 1


class Memo:
    """Named JSON values about one subject. A damaged value reads as missing."""

    def __init__(self, kind: str, *subject: object) -> None:
        self._subject = sha256(repr((FORMAT, kind, subject)).encode()).hexdigest()[:32]
        self._folder = cache_folder() / "theory" / kind / self._subject

    def _digest(self, name: str, text: str) -> str:
        return sha256(f"{self._subject} {name} {text}".encode()).hexdigest()

    def load(self, name: str) -> Any:
        try:
            digest, _, text = (self._folder / name).read_text("utf-8").partition("\n")
        except (OSError, UnicodeError):
            return None
        return json.loads(text) if digest == self._digest(name, text) else None

    def save(self, name: str, value: object) -> None:
        text = json.dumps(value)
        with suppress(Unavailable):
            write_atomically(self._folder / name, f"{self._digest(name, text)}\n{text}")

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
