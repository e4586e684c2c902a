"""pymoo's algorithms, by name as `pymoo:ctaea` or as objects. pymoo is optional."""

import inspect
import zlib
from importlib import import_module
from importlib.metadata import version
from typing import Any

from pydantic import Field, create_model

from gridbench.errors import InputError
from gridbench.names import find, resolve
from gridbench.problems.pymoo import PREFIX
from gridbench.search.algorithm import Algorithm

_NAMED = {
    "age-moea": "age:AGEMOEA:AGE-MOEA",
    "age-moea2": "age2:AGEMOEA2:AGE-MOEA-II",
    "cmopso": "cmopso:CMOPSO:CMOPSO",
    "ctaea": "ctaea:CTAEA:C-TAEA",
    "gde3": "gde3:GDE3:GDE3",
    "moead": "moead:MOEAD:MOEA/D",
    "mopso-cd": "mopso_cd:MOPSO_CD:MOPSO-CD",
    "nsde": "nsde:NSDE:NSDE",
    "nsder": "nsder:NSDER:NSDE-R",
    "nsga2": "nsga2:NSGA2:NSGA-II",
    "nsga3": "nsga3:NSGA3:NSGA-III",
    "omni": "omni:OmniOptimizer:Omni-optimizer",
    "rvea": "rvea:RVEA:RVEA",
    "sms-emoa": "sms:SMSEMOA:SMS-EMOA",
    "spea2": "spea2:SPEA2:SPEA2",
    "unsga3": "unsga3:UNSGA3:U-NSGA-III",
}
"""Each one's module in pymoo, class, and printed name."""

_NEED_AN_OBJECT = ("rnsga2", "rnsga3", "pinsga2", "dnsga2", "kgb")
_ONCE_UNSEEDED = ("CMOPSO", "MOPSO_CD")
"""These have a later revision, since in the earlier one a seed did not fix their archives."""
_found: dict[str, type[Algorithm]] = {}


def adapted(source: Any) -> Any:
    """Wrap one of pymoo's algorithm objects or classes, and return anything else as it is."""
    kind = source if isinstance(source, type) else type(source)
    is_pymoo = any(base.__module__ == "pymoo.core.algorithm" for base in kind.__mro__)
    return from_pymoo(source) if is_pymoo else source


def find_pymoo(name: str) -> tuple[str, type[Algorithm]]:
    """Look up a name such as `pymoo:ctaea`, and return its canonical form and its class."""
    asked = name[len(PREFIX) :].strip()
    if find(asked, _NEED_AN_OBJECT):
        raise InputError(f"{name} needs more than a name: build its object in your own Python file")
    spellings = {word: key for key, entry in _NAMED.items() for word in entry.split(":")}
    spelling = find(asked, spellings)
    key = spellings[spelling] if spelling else resolve(asked, _NAMED, "pymoo algorithm")
    if key not in _found:
        module, class_name, printed = _NAMED[key].split(":")
        try:
            source = getattr(import_module(f"pymoo.algorithms.moo.{module}"), class_name)
        except ImportError:
            raise InputError(f"{name} needs pymoo 0.6.2 or later: pip install -U pymoo") from None
        _found[key] = from_pymoo(source)
        _found[key].display_name = f"{printed} (pymoo)"
    return PREFIX + key, _found[key]


def from_pymoo(source: Any) -> type[Algorithm]:
    """Make an `Algorithm` of a pymoo object, which runs as it is set up, or of a pymoo class."""
    from gridbench.search.pymoo_algorithm import AskAndTell, FromClass, FromObject

    kind: Any = source if isinstance(source, type) else type(source)
    arguments = inspect.signature(kind).parameters.values() if kind is source else ()
    fields: dict[str, Any] = {
        each.name: (type(each.default), Field(each.default, description="As in pymoo."))
        for each in arguments
        if type(each.default) in (bool, int, float, str) and each.name != "pop_size"
    }
    base: type[AskAndTell] = FromClass if kind is source else FromObject
    # Its module is not ours, so that it is checked and seeded as any outside code is.
    made = create_model(kind.__name__, __base__=base, __module__=kind.__module__, **fields)
    made.__doc__ = f"pymoo's {kind.__name__}.\n\n{inspect.getdoc(AskAndTell)}"
    made.source = source
    revision = AskAndTell.revision + (kind.__name__ in _ONCE_UNSEEDED)
    made.revision = zlib.crc32(f"{revision} {version('pymoo')}".encode())
    return made
