"""The command that lists and prints the examples."""

import click

from cluework.answers import examples as bundled
from cluework.cli.output import written_whole
from cluework.cli.session import json_text
from cluework.reports.document import Table, Text


@click.command()
@click.argument("name", required=False)
@click.option("-o", "--output", "path", metavar="FILE", help="Write to this file.")
@click.option("--json", "as_json", is_flag=True, help="Print as JSON.")
def examples(name: str | None, path: str | None, as_json: bool) -> int:
    """List the bundled examples, or print one. Ask for genres/NAME to get the rules that 'use NAME' reads."""
    text = None if name is None else bundled.example(name)
    with written_whole(path) as output:
        if text is not None:
            output.write_source(json_text({"name": name, "text": text}) if as_json else text)
        else:
            rows = [(stem, file.suffix[1:], bundled.summary(file)) for stem, file in bundled.examples().items()]
            if as_json:
                output.write(json_text({"examples": [{"name": n, "language": e, "summary": s} for n, e, s in rows]}))
            else:
                output.show([Table(None, rows), Text("For the rules of a genre, run: cluework examples genres/NAME")])
    return 0
