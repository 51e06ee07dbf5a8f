"""Panel's own `serve`, with the defaults of a public demo. Any of its options can be added."""

import argparse
import logging
import os
import secrets
import webbrowser
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import panel as pn
from bokeh.embed.bundle import bundle_for_objs_and_resources
from bokeh.resources import Resources
from bokeh.settings import settings as bokeh_settings
from panel.command.serve import Serve
from tornado.process import cpu_count, task_id

from dashboard.hosting import health, logs, memory
from dashboard.hosting.balance import Balance
from dashboard.hosting.network import Endpoint
from dashboard.hosting.shutdown import GRACE_SECONDS, Lifeline
from dashboard.session.jobs import shared_queue
from dashboard.session.settings import host_settings
from dashboard.session.state import host_data
from dashboard.shell import visit  # noqa: F401  (loaded once, before the fork)
from dashboard.shell.startup import warm_up
from model.analysis.offers.catalogue import load_offers
from model.errors import InputError
from model.messages import Message
from model.paths import APP_FILE, run_cache_dir

logger = logging.getLogger(__name__)

_LOGIN_PAGE = str(Path(__file__).with_name("login.html"))
# Long enough for a dropped connection to come back, after which the visitor's work is cancelled.
_LINGER_MILLISECONDS = 10_000
_LARGEST_MESSAGE_BYTES = 4_000_000  # an upload travels in smaller pieces


def serve(
    endpoint: Endpoint, processes: int = 1, options: Sequence[str] = (), *, show: bool = False
) -> None:
    """Serve until a signal comes. `options` are further arguments of `panel serve`."""
    if processes != 1 and not hasattr(os, "fork"):
        raise InputError(Message("hosting.one_process"))
    parser = _Parser(prog="amazon-planner serve", allow_abbrev=False)
    command = _Serve(parser, endpoint, show)
    parser.set_defaults(**_defaults(endpoint, processes))
    arguments = parser.parse_args(options)
    if arguments.files:
        raise InputError(Message("hosting.options_only", given=repr(arguments.files[0])))
    arguments.files = [str(APP_FILE)]
    if not (arguments.cookie_secret or pn.config.cookie_secret or bokeh_settings.cookie_secret()):
        arguments.cookie_secret = secrets.token_urlsafe(32)  # logins then last until a restart
    if not arguments.unix_socket:
        endpoint.require_free()
    host_data()  # refuse files that cannot be read now, not at each visit
    load_offers(host_settings().offers)
    try:
        logs.configure(arguments.log_level, arguments.log_file, arguments.log_format)
        command.invoke(arguments)
    except (ValueError, OSError) as error:
        if command.started:
            raise
        raise InputError(str(error)) from error  # how Panel refuses its options
    logger.info("Stopping")
    if not shared_queue().drain(GRACE_SECONDS / 2):
        logger.warning("Some jobs did not stop when asked")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


class _Serve(Serve):
    def __init__(self, parser: argparse.ArgumentParser, endpoint: Endpoint, show: bool) -> None:
        super().__init__(parser)
        self._endpoint, self._show = endpoint, show
        self.started = False

    def customize_applications(self, args: argparse.Namespace, applications: Any) -> Any:
        """At the root, and at /app too, where plain `panel serve` has it."""
        return {**applications, "/": applications["/app"]}

    def customize_kwargs(self, args: argparse.Namespace, server_kwargs: Any) -> Any:
        """The last step before the fork, so the processes share what is loaded here."""
        kwargs = super().customize_kwargs(args, server_kwargs)
        kwargs["extra_patterns"].append((health.ROUTE, health.HealthHandler))
        kwargs["log_function"] = logs.log_request
        if args.session_ids is None:
            # Unsigned, a link could choose a session's id, and two people would share one page.
            kwargs["sign_sessions"] = True
            kwargs["secret_key"] = kwargs["secret_key"] or secrets.token_hex(32).encode()
        logger.info("Warming up, with the cache in %s", run_cache_dir())
        _warm_up()
        self._lifeline = Lifeline()
        self._balance = Balance(args.num_procs if args.num_procs > 0 else cpu_count())
        return kwargs

    def customize_server(self, server: Any) -> Any:
        self.started = True
        loop = server.io_loop
        loop.add_callback(self._lifeline.watch, lambda: loop.add_callback(loop.stop))
        loop.add_callback(memory.keep_releasing)
        if task_id() is not None and server.port:
            count = partial(_visitor_count, server)
            loop.add_callback(self._balance.keep, task_id(), server.port, count)
        if not task_id() and server.port:
            logger.info("Amazon Planner is at %s", self._endpoint.url)
            if not (self._endpoint.is_loopback or self._endpoint.origins):
                logger.warning("Other machines get a blank page without --allow-websocket-origin")
            if self._show:
                loop.run_in_executor(None, webbrowser.open, self._endpoint.url)
        return server


def _visitor_count(server: Any) -> int:
    return sum(session.connection_count for session in server.get_sessions())


def _warm_up() -> None:
    warm_up()
    # Bokeh finds GeoViews' script as it links it in a page, which may be another process's page.
    bundle_for_objs_and_resources(None, Resources(mode="server"))
    memory.settle()


def _defaults(endpoint: Endpoint, processes: int) -> dict[str, Any]:
    return {
        "address": endpoint.address,
        "port": endpoint.port,
        "prefix": endpoint.prefix,
        "root_path": f"{endpoint.prefix}/",  # where a login leads when it has no link to follow
        "allow_websocket_origin": endpoint.allowed_origins,
        "num_procs": processes,
        "log_format": logs.FORMAT,
        "check_unused_sessions": 1000,
        "unused_session_lifetime": _LINGER_MILLISECONDS,
        "websocket_max_message_size": _LARGEST_MESSAGE_BYTES,
        "basic_login_template": _LOGIN_PAGE,
        "logout_template": _LOGIN_PAGE,
    }
