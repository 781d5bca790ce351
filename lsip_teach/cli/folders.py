"""Choose places for results, so that none is ever overwritten."""

import os
import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import Path


def unused(path: Path) -> Path:
    """Return `path` if it is free, or else the first free one of NAME-2, NAME-3, ..."""
    return next(each for each in map(path.with_stem, _numbered(path.stem)) if not each.exists())


def page_name(stem: str, taken: set[str]) -> str:
    """Choose a page's name likewise, and add it to those `taken`. Some file systems ignore letter case."""
    name = next(each for each in _numbered(stem) if each.casefold() not in taken)
    taken.add(name.casefold())
    return f"{name}.html"


def _numbered(stem: str) -> Iterator[str]:
    return (f"{stem}-{number}" if number > 1 else stem for number in count(1))


def safe_name(text: str) -> str:
    """Make a short file name that every system accepts."""
    return re.sub(r"\W+", "-", text).strip("-")[:50] or "student"


def on_disk(name: str) -> str:
    """Spell a file's name in UTF-8, also where the locale is ASCII."""
    return os.fsdecode(name.encode("utf-8", errors="replace"))


def readable(name: str | Path) -> str:
    """Undo `on_disk`, and join the accents that macOS splits off."""
    return unicodedata.normalize("NFC", os.fsencode(name).decode("utf-8", errors="replace"))
