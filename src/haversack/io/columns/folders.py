"""The output of `du`, in which a folder's size includes those of the rows below it."""

import posixpath

import numpy as np

from haversack.io.table import Table, key, words
from haversack.model.integers import Ints, Mask, Positions

_PATH_NAMES, _SIZE_NAMES = {"path", "dir", "directory", "folder"}, {"size", "bytes", "usage", "kb", "mb", "gb"}


def nested_rows(table: Table, label: int, index: int, sizes: Ints, notices: list[str]) -> Mask | None:
    """The rows that would count something twice: the folder that holds all others, and what its entries hold."""
    if not _laid_out_like_du(table, label, index):
        return None
    head = table.head()
    if len(sizes) > len(head) and not any("/" in row[label] or row[label].strip() == "." for row in head):
        return None
    paths = [posixpath.normpath(path.strip() or "?") for path in table.column(label)]
    parents = _parents(paths)
    inner = parents >= 0
    if not inner.any() or (sizes[inner] > sizes[parents[inner]]).any():
        return None  # these are not sizes that include each other
    total = ~inner if np.count_nonzero(~inner) == 1 else np.zeros(len(paths), bool)
    if total.any():
        notices.append(
            f"Left out {table.places(total)}, {paths[total.argmax()]!r}, as the total of the other rows."
        )
    nested = inner & ~total[parents]
    if nested.any():
        notices.append(f"Left out {table.places(nested)}, which the sizes of their folders include.")
    return total | nested


def _laid_out_like_du(table: Table, label: int, index: int) -> bool:
    if table.named:
        return key(table.header[label]) in _PATH_NAMES and not _SIZE_NAMES.isdisjoint(words(table.header[index]))
    return index == 0 and label == len(table.header) - 1


def _parents(paths: list[str]) -> Positions:
    """For each path, the row of the nearest listed folder that holds it, or -1."""
    nearest = {path: row for row, path in enumerate(paths)}  # grows by the folders that are not listed

    def above(path: str) -> int:
        unlisted: list[str] = []
        while path not in ("/", ".", ".."):
            folder, slash, _ = path.rpartition("/")
            path = folder or slash or "."
            if path in nearest:
                nearest.update(dict.fromkeys(unlisted, nearest[path]))
                return nearest[path]
            unlisted.append(path)
        nearest.update(dict.fromkeys(unlisted, -1))
        return -1

    return np.array(list(map(above, paths)), np.int64)
