"""`gridbench list`."""

import click


@click.command("list")
@click.argument("kind", required=False, metavar="[algorithms|problems|indicators|configs]")
@click.argument("name", required=False)
def list_(kind: str | None, name: str | None) -> None:
    """Show what can be named in a spec, or all about one NAME."""
    from gridbench.cli.catalogue import listing

    click.echo(listing(kind, name))
