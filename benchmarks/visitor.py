"""A visitor without a browser: it loads the page, and then speaks Bokeh's protocol as one would."""

import asyncio
import json
import re
import uuid
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

from bokeh.core.serialization import Buffer, Deserializer, Serialized
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect

PATIENCE_SECONDS = 120


class Visitor:
    """Keeps the page's markup and the data of its named charts, as the server changes them."""

    def __init__(self, url: str, query: str = "lang=en", cookie: str = "") -> None:
        self._url, self._query = url, query
        self._headers = {"Cookie": cookie} if cookie else {}
        self._socket: WebSocketClientConnection
        self._models: dict[str, dict[str, Any]] = {}
        self._data: dict[str, dict[str, Serialized[Any]]] = {}
        self._sent: dict[str, int] = {}

    async def open(self) -> "Visitor":
        """Returns once the first result is shown."""
        options: dict[str, Any] = {"headers": self._headers, "request_timeout": PATIENCE_SECONDS}
        page = await AsyncHTTPClient().fetch(f"{self._url}?{self._query}", **options)
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        origin = "{0.scheme}://{0.netloc}".format(urlsplit(self._url))
        options["headers"] = self._headers | {"Origin": origin}
        request = HTTPRequest(f"ws{self._url.removeprefix('http')}ws", **options)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        await self._receive()
        await self._send("PULL-DOC-REQ", {})
        while await self._receive() != "PULL-DOC-REPLY":
            pass
        await self._send_event("document_ready")
        await self.settle()
        return self

    def close(self) -> None:
        self._socket.close()

    async def set(self, control: str, value: Any) -> None:
        """Move a slider, choose in a menu or press a button, without waiting for the answer."""
        (model,) = (key for key, text in self._markup().items() if f'name="{control}"' in text)
        self._sent[model] = count = self._sent.get(model, 0) + 1
        data = _as_map(name=control, value=value, count=count)
        await self._send_event("data_event", model={"id": model}, data=data)

    async def settle(self) -> None:
        """Wait until the page shows the answer to all that was asked."""
        while "data-busy" in self.text or any(
            self._state(model).get("seen", 0) < count for model, count in self._sent.items()
        ):
            await self._receive()

    @property
    def text(self) -> str:
        """All the page's markup."""
        return "\n".join(self._markup().values())

    def source(self, name: str) -> dict[str, Any]:
        """A map's columns."""
        return self._decoded(self._named(name))

    def series(self, name: str, label: str) -> dict[str, Any]:
        """The columns of one series of a chart."""
        drawn = self._models[self._named(f"{name}.figure")]["renderers"]
        renderers = (self._models[each["id"]] for each in drawn)
        (renderer,) = (each for each in renderers if each.get("name") == label)
        return self._decoded(renderer["data_source"]["id"])

    def _named(self, name: str) -> str:
        return [key for key, model in self._models.items() if model.get("name") == name][-1]

    def _decoded(self, key: str) -> dict[str, Any]:
        return {column: Deserializer().deserialize(raw) for column, raw in self._data[key].items()}

    def _state(self, component: str) -> dict[str, Any]:
        return self._models[self._models[component]["data"]["id"]]

    def _markup(self) -> dict[str, str]:
        components = (key for key, model in self._models.items() if "esm" in model)
        return {key: self._state(key).get("markup", "") for key in components}

    async def _send_event(self, name: str, /, **values: Any) -> None:
        event = {"type": "event", "name": name, "values": _as_map(**values)}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        await self._send("PATCH-DOC", {"events": [sent]})

    async def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))

    async def _frame(self) -> Any:
        frame = await asyncio.wait_for(self._socket.read_message(), PATIENCE_SECONDS)
        if frame is None:
            raise ConnectionError("the server closed the connection")
        return frame if isinstance(frame, bytes) else json.loads(frame)

    async def _receive(self) -> str:
        header, _, content = [await self._frame() for _ in range(3)]
        buffers = [
            Buffer((await self._frame())["id"], await self._frame())
            for _ in range(header.get("num_buffers", 0))
        ]
        if header["msgtype"] == "ERROR":
            raise ConnectionError(content["text"])
        for model in _models_in(content):
            self._models[model["id"]] = attributes = model.get("attributes", {})
            if model["name"] == "ColumnDataSource":
                self._data[model["id"]] = _columns(attributes.get("data", {}), buffers)
        for event in content.get("events", ()):
            if event["kind"] == "ColumnDataChanged" or event.get("attr") == "data":
                columns = _columns(event.get("data") or event["new"], buffers)
                self._data.setdefault(event["model"]["id"], {}).update(columns)
            elif event["kind"] == "ModelChanged" and event["model"]["id"] in self._models:
                self._models[event["model"]["id"]][event["attr"]] = event["new"]
        return header["msgtype"]


def _as_map(**values: Any) -> dict[str, Any]:
    return {"type": "map", "entries": list(values.items())}


def _columns(data: dict[str, Any], buffers: list[Buffer]) -> dict[str, Serialized[Any]]:
    """Left undecoded until asked for, since the visitors share their cores with the server."""
    return {name: Serialized(values, buffers) for name, values in data.get("entries", ())}


def _models_in(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        if value.get("type") == "object" and "id" in value:
            yield value
            if value["name"] == "ColumnDataSource":  # long, and holds no model that matters
                return
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _models_in(item)
