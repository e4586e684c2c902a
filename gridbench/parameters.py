"""Typed settings. Their fields drive validation and `gridbench list`."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, Literal, Self, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from gridbench.errors import FieldError
from gridbench.names import find, suggestion

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([,_ '])\d{3})(?:\1\d{3})*")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)


def read_number(text: str) -> int | float | None:
    """Read a number such as `1e5`, `100_000`, `100,000` or `010`. Other text gives None."""
    text = text.strip().replace("\u2212", "-")
    if _GROUPED.fullmatch(text):
        text = re.sub(r"[,_ ']", "", text)
    if len(text) > 100 or not _NUMBER.fullmatch(text):
        return None
    value = Decimal(text)
    return int(value) if value == value.to_integral_value() else float(value)


def _leaves(annotation: Any) -> Iterator[Any]:
    """Yield the plain types and literal values inside a union or a container."""
    arguments = get_args(annotation)
    if get_origin(annotation) is Literal:
        yield from arguments
    elif arguments:
        for argument in arguments:
            yield from _leaves(argument)
    else:
        yield annotation


def _convert(value: Any, annotation: Any) -> Any:
    """Read text by the type that its field expects."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list):
        return [_convert(item, annotation) for item in value]
    if not isinstance(value, str):
        return value
    leaves = list(_leaves(annotation))
    choice = find(value, [leaf for leaf in leaves if isinstance(leaf, str)])
    if choice is not None:
        return choice
    if any(leaf in (int, float) or type(leaf) is int for leaf in leaves):
        number = read_number(value)
        if number is not None:
            return number
    return str(value)


class Parameters(BaseModel):
    """Immutable settings that refuse unknown names."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def parse(cls, values: Mapping[str, Any], owner: str, noun: str = "parameter") -> Self:
        """Validate `values`; a mistake is one sentence about `owner`."""
        fields = cls.model_fields
        converted = {}
        for key, value in values.items():
            name = find(key, fields)
            if name is None:
                raise FieldError(f"{owner} has no {noun} '{key}'. {suggestion(key, fields)}", key)
            converted[name] = _convert(value, fields[name].annotation)
        try:
            return cls(**converted)
        except ValidationError as error:
            first = error.errors()[0]
            cause = first["msg"].removeprefix("Value error, ").replace("Input should", "must")
            if not first["loc"]:
                raise FieldError(f"{owner}: {cause}") from None
            field = str(first["loc"][0])
            if first["type"] == "missing":
                raise FieldError(f"{owner} needs the {noun} '{field}'", field) from None
            cause = cause.split(", unable to")[0].split(", got a")[0]
            cause = cause.replace("a valid tuple", "a list")
            words = _leaves(fields[field].annotation) if field in fields else ()
            cause += "".join(f" or '{w}'" for w in words if isinstance(w, str) and w not in cause)
            raise FieldError(f"{owner}: {field} {cause}, not {first['input']!r}", field) from None

    @classmethod
    def takes_list(cls, field: str) -> bool:
        """Whether a list is this field's own value, and so no sweep."""
        annotation = cls.model_fields[field].annotation
        options = (annotation, *get_args(annotation))
        return any((get_origin(option) or option) in (list, tuple) for option in options)

    def changed(self) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        return self.model_dump(mode="json", exclude_defaults=True)

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        optional = {
            name: field for name, field in cls.model_fields.items() if not field.is_required()
        }
        return {
            name: field.get_default(call_default_factory=True) for name, field in optional.items()
        }
