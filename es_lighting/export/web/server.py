"""Serves one page, from memory, and says where a phone can find it."""

import errno
import ipaddress
import re
import socket
import socketserver
import sys
from collections.abc import Iterator
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import NamedTuple

from es_lighting.errors import InputError, notice

_LOOPBACK = "127.0.0.1"
_ADDRESS = re.compile(r"\s*(?:(?:\[([\da-fA-F:.]+)\]|([\w.-]*)):)?([0-9]{1,5})\s*", re.ASCII)
_IDLE_TIMEOUT = 30  # seconds that a connection may stay silent


class Address(NamedTuple):
    host: str
    port: int


def address_from(text: str) -> Address:
    found = _ADDRESS.fullmatch(text)
    if found is None or int(found[3]) > 0xFFFF:
        raise InputError(f'--serve: expected PORT or HOST:PORT, as in 0.0.0.0:8000, not "{text}".')
    return Address(found[1] or found[2] or _LOOPBACK, int(found[3]))


class PageServer(socketserver.ThreadingTCPServer):
    """Not http.server's own, which asks the network for this machine's name."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # where it would share a port that is in use
    page = b""

    def __init__(self, address: Address) -> None:
        self.address_family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        try:
            super().__init__(address, _Handler)
        except (OSError, UnicodeError) as error:
            is_port = getattr(error, "errno", 0) in (errno.EADDRINUSE, errno.EACCES)
            cure = (
                "Choose another port" if is_port else "Give an address of this machine, or 0.0.0.0"
            )
            cause = getattr(error, "strerror", None) or "not a host's name"
            raise InputError(f"--serve {address.host}:{address.port}: {cause}. {cure}.") from None

    def announce(self) -> None:
        import segno

        host, port = ipaddress.ip_address(str(self.server_address[0])), self.server_address[1]
        hosts = [*_local_addresses(), _LOOPBACK] if host.is_unspecified else [str(host)]
        urls = [f"http://{f'[{each}]' if ':' in each else each}:{port}/" for each in hosts]
        is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
        segno.make_qr(urls[0]).terminal(sys.stdout, border=2, compact=is_unicode)
        print(*urls, sep="\n", flush=True)
        if host.is_loopback:
            notice(f"Only this machine can open it. For a phone, use --serve 0.0.0.0:{port}.")
        else:
            notice("The page is open to the network: anyone on it can see the scene and its model.")
        notice("Ctrl-C stops serving.")

    def handle_error(self, *_: object) -> None:
        """A browser that closes the connection is not worth reporting."""


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = _IDLE_TIMEOUT

    def do_HEAD(self) -> None:
        self._send_headers()

    def do_GET(self) -> None:
        if self._send_headers():
            self.wfile.write(self.server.page)

    def log_message(self, *_: object) -> None:
        pass

    def _send_headers(self) -> bool:
        if self.path.partition("?")[0] != "/":
            self.send_error(HTTPStatus.NOT_FOUND)
            return False
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(self.server.page)))
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        return True


def _local_addresses() -> Iterator[str]:
    """From the interfaces. Those of home networks come first, and those of containers last."""
    import ifaddr

    found = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips]
    addresses = [ipaddress.ip_address(each) for each in found if isinstance(each, str)]
    usable = [str(each) for each in addresses if not (each.is_loopback or each.is_link_local)]
    yield from sorted(
        usable, key=lambda each: (not each.startswith("192."), each.startswith("172."))
    )
