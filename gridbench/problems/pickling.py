"""Pickling a user's functions and modules for another process."""

import io
import marshal
from collections.abc import Iterable
from contextlib import ExitStack
from types import CodeType, ModuleType
from typing import Any

import cloudpickle


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle drops its file, which a failure must name.
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def pickled(value: Any, by_value: Iterable[ModuleType], pickler: type[Pickler] = Pickler) -> bytes:
    """Pickle a value. What it takes from the modules `by_value` is copied, and not just named."""
    file = io.BytesIO()
    with ExitStack() as undo:
        for module in by_value:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        pickler(file).dump(value)
    return file.getvalue()
