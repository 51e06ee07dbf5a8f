"""What the printable pages share: their templates, their width, and images held inside them."""

import base64
from functools import cache
from pathlib import Path

import jinja2

PAGE_INCHES = 7.6


def data_address(content: bytes, image: str) -> str:
    kind = "svg+xml" if image == "svg" else image
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name)
