"""Where the server listens, and which pages may connect to it."""

import ipaddress
import re
from collections.abc import Iterable
from dataclasses import dataclass

from tornado.netutil import bind_sockets

from model.errors import InputError
from model.messages import Message

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 5006
_ORIGIN = re.compile(r"(?:(https?)://)?([\w.*-]+)(?::(\d{1,5}))?/?", re.ASCII)


@dataclass(frozen=True)
class Endpoint:
    address: str = LOOPBACK
    port: int = DEFAULT_PORT
    prefix: str = ""
    origins: tuple[str, ...] = ()  # the names in visitors' address bars

    def __post_init__(self) -> None:
        if not self.address.strip():
            raise InputError(Message("hosting.no_address"))
        parts = [part for part in self.prefix.split("/") if part]
        if not all(re.fullmatch(r"[\w-][\w.-]*", part, re.ASCII) for part in parts):
            raise InputError(Message("hosting.bad_prefix", prefix=repr(self.prefix)))
        object.__setattr__(self, "prefix", "".join(f"/{part}" for part in parts))
        object.__setattr__(self, "origins", _hosts(self.origins))

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.address).is_loopback
        except ValueError:
            return self.address == "localhost"

    @property
    def url(self) -> str:
        return f"http://{self._host}:{self.port}{self.prefix}/"

    @property
    def allowed_origins(self) -> list[str]:
        local = [f"{host}:{self.port}" for host in ("localhost", LOOPBACK, self._host)]
        # A bare host is reached through a proxy, on the web's usual ports, or else on ours.
        direct = [f"{host}:{self.port}" for host in self.origins if ":" not in host and host != "*"]
        return list(dict.fromkeys([*self.origins, *direct, *local]))

    @property
    def _host(self) -> str:
        # Bokeh's list of origins cannot hold an IPv6 address.
        return "localhost" if self.address == "0.0.0.0" or ":" in self.address else self.address

    def require_free(self) -> None:
        """Fail now rather than after the warm-up."""
        try:
            sockets = bind_sockets(self.port, self.address)
        except (OSError, UnicodeError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            raise InputError(
                Message(
                    "hosting.cannot_listen", address=self.address, port=self.port, reason=reason
                )
            ) from error
        for each in sockets:
            each.close()


def _hosts(origins: Iterable[str]) -> tuple[str, ...]:
    hosts = []
    for origin in " ".join(origins).replace(",", " ").lower().split():
        if not (match := _ORIGIN.fullmatch(origin)):
            raise InputError(Message("hosting.bad_origin", origin=repr(origin)))
        _, host, port = match.groups()
        # Browsers leave HTTPS's own port out of the origin that they send.
        hosts.append(host if port in (None, "443") else f"{host}:{port}")
    return tuple(hosts)
