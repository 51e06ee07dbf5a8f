"""The server's log: one line for each page, refusal, long job and error."""

import logging

from bokeh.server.views.ws import WSHandler
from tornado.web import RequestHandler, StaticFileHandler
from tornado.websocket import WebSocketClosedError

from dashboard.hosting.health import HealthHandler
from model.messages import Message

FORMAT = "%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s"
logger = logging.getLogger(__name__)


def configure(level: str | None, file: str | None, line_format: str) -> None:
    logging.basicConfig(
        format=line_format, filename=file, encoding="utf-8", level=logging.WARNING, force=True
    )
    chosen = "DEBUG" if level == "trace" else (level or "info").upper()
    ours = [module.partition(".")[0] for module in (__name__, Message.__module__)]
    for name in (*ours, "tornado.general"):
        logging.getLogger(name).setLevel(chosen)
    logging.getLogger("asyncio").addFilter(is_not_a_departure)
    # `log_request` says the same, with this program's own remedy.
    logging.getLogger(WSHandler.__module__).addFilter(
        lambda record: not str(record.msg).startswith("Refusing websocket connection from Origin")
    )


def is_not_a_departure(record: logging.LogRecord) -> bool:
    """A page closed in the middle of an update is no error."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def log_request(handler: RequestHandler) -> None:
    """The query is left out: it can hold a login code, and it is the visitor's scenario."""
    request, status = handler.request, handler.get_status()
    origin = request.headers.get("Origin", "")
    if status == 403 and isinstance(handler, WSHandler) and not handler.check_origin(origin):
        host = origin.rpartition("//")[2][:100]
        logger.error("%s", Message("hosting.refused_origin", host=host))
        return
    if status >= 400:
        level = logging.ERROR if status >= 500 else logging.WARNING
    elif status == 101 or isinstance(handler, StaticFileHandler | HealthHandler):
        level = logging.DEBUG
    else:
        level = logging.INFO
    milliseconds = 1000 * request.request_time()
    line = "%s %s %s %d %.0f ms"
    logger.log(level, line, request.remote_ip, request.method, request.path, status, milliseconds)
