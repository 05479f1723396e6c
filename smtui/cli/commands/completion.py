"""Shell completion."""

import click
from click.shell_completion import get_completion_class


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print the script that completes commands, flags and file names.

    \b
    bash, in ~/.bashrc:   eval "$(smtui completion bash)"
    zsh, in ~/.zshrc:     eval "$(smtui completion zsh)"
    fish, in config.fish: smtui completion fish | source
    """
    completer = get_completion_class(shell)
    assert completer is not None
    click.echo(completer(context.find_root().command, {}, "smtui", "_SMTUI_COMPLETE").source())
