"""Keeps a link's query when plain `panel serve app.py` sends a visitor from / to /app.

Panel drops it, and lets a script add no route, so this replaces a method of its handler. If that
handler goes, nothing is changed. A script first runs when its page is first opened, so the very
first visit still loses its query; `--index app` and `amazon-planner serve` make no redirect at all.
"""

from typing import Any

from panel.io import server
from tornado.web import RequestHandler


def keep_query_at_root() -> None:
    if (handler := getattr(server, "RootHandler", None)) is not None:
        handler.redirect = _redirect


def _redirect(handler: RequestHandler, url: str, *rest: Any, **options: Any) -> None:
    if handler.request.query and "?" not in url:
        url += f"?{handler.request.query}"
    RequestHandler.redirect(handler, url, *rest, **options)
