import asyncio
import json
import threading

from tornado.httpclient import AsyncHTTPClient
from tornado.web import Application

from benchmarks.serving import free_port
from dashboard.hosting import health
from dashboard.session.jobs import JobQueue, TimedOut
from dashboard.session.settings import Settings


def test_hung_jobs_make_the_server_unhealthy_until_they_end(monkeypatch):
    queue, gate, port = JobQueue(Settings()), threading.Event(), free_port()
    monkeypatch.setattr(health, "shared_queue", lambda: queue)

    async def ask():
        application = Application([(health.ROUTE, health.HealthHandler)])
        application.applications = {}
        listener = application.listen(port, "127.0.0.1")
        reply = await AsyncHTTPClient().fetch(f"http://127.0.0.1:{port}/health", raise_error=False)
        listener.stop()
        return reply.code, json.loads(reply.body)["status"]

    for visitor in range(Settings().threads):
        assert asyncio.run(ask()) == (200, "ok")
        hung = queue.submit(visitor, "solve", lambda progress: gate.wait(), time_limit=0.01)
        assert isinstance(hung.exception(30), TimedOut)
    assert asyncio.run(ask()) == (503, "stuck")
    gate.set()
    assert queue.drain(30)
    assert asyncio.run(ask()) == (200, "ok")
