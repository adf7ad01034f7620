"""Which objects were assigned to, so that a frame need not look at those that were not."""

import weakref

_watchers: list[weakref.ref["Watcher"]] = []


class Watcher:
    """Collects the id() of everything announced since the last take()."""

    def __init__(self) -> None:
        self.changed: set[int] = set()
        _watchers.append(weakref.ref(self, _watchers.remove))

    def take(self) -> set[int]:
        changed, self.changed = self.changed, set()
        return changed


def announce(item: object) -> None:
    for reference in tuple(_watchers):
        if watcher := reference():
            watcher.changed.add(id(item))
