"""The health endpoint. It needs no login, and tells nothing about any visitor."""

from tornado.web import RequestHandler

from dashboard.session.jobs import shared_queue
from dashboard.session.settings import host_settings
from model.version import MODEL_VERSION, VERSION

ROUTE = "/health"


class HealthHandler(RequestHandler):
    """503 once so many jobs have hung that only a restart will free the process."""

    def get(self) -> None:
        jobs = shared_queue().counts()
        stuck = jobs["overdue"] >= host_settings().threads
        contexts = self.application.applications.values()  # type: ignore[attr-defined]
        self.set_status(503 if stuck else 200)
        self.set_header("Cache-Control", "no-store")
        self.write(
            {
                "status": "stuck" if stuck else "ok",
                "version": VERSION,
                "model_version": MODEL_VERSION,
                "sessions": sum(len(context.sessions) for context in contexts),
                "jobs": jobs,
            }
        )

    head = get
