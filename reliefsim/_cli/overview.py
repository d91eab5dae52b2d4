"""`reliefsim --help`. Typer's own page looks alike, but first imports a Markdown parser."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console
from rich.panel import Panel
from rich.table import Table
from typer.core import TyperGroup


class Overview(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        console = Console(markup=False, highlight=False, emoji=False)
        console.print(f"\n Usage: {ctx.command_path} [OPTIONS] COMMAND [ARGS]...", style="bold")
        console.print(f"\n {self.help}\n")
        panels: dict[str, Mapping[str, object]] = {
            "Options": {", ".join(option.opts): option for option in self.get_params(ctx)},
            "Commands": self.commands,
        }
        for title, entries in panels.items():
            table = Table.grid(padding=(0, 2))
            table.add_column(style="bold cyan", no_wrap=True)
            for name, entry in entries.items():
                table.add_row(name, getattr(entry, "help", ""))
            console.print(Panel(table, title=title, title_align="left", border_style="dim"))
