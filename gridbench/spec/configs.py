"""The configs that ship with gridbench."""

from pathlib import Path

from gridbench.errors import InputError
from gridbench.names import find, suggestion


def shipped_configs() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # A wheel holds them inside the package, and a checkout beside it.
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_spec(name: str) -> Path:
    """A file, or the name of a shipped config."""
    if Path(name).is_file():
        return Path(name)
    configs = shipped_configs()
    found = find(name, configs)
    if found is None:
        nearby = [str(path) for path in Path(name).parent.glob("*.y*ml")]
        advice = suggestion(name, [*configs, *nearby])
        raise InputError(f"'{name}' is neither a file nor a shipped config. {advice}")
    return configs[found]
