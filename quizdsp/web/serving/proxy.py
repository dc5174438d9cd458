"""Behind a reverse proxy: the address that people use, and whose forwarded headers to believe."""

from collections.abc import Iterable
from functools import lru_cache
from ipaddress import IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network
from urllib.parse import SplitResult, unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from quizdsp.errors import QuizdspError


class ProxyError(QuizdspError):
    """A public URL or a proxy's address cannot be used."""


class Proxy:
    """Anyone can send X-Forwarded-For, so it counts only on a connection from one of `trusted`."""

    def __init__(self, public_url: str | None = None, trusted: Iterable[str] = ()) -> None:
        self._public = _parse_url(public_url) if public_url else None
        self.public_url = self._public.geturl() if self._public else None
        self._networks = [
            _parse_network(name) for names in trusted for name in names.replace(",", " ").split()
        ]
        self._trusts = lru_cache(maxsize=4096)(self._is_trusted)

    def wrap(self, app: WSGIApplication) -> WSGIApplication:
        def behind_proxy(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            if self._trusts(environ.get("REMOTE_ADDR", "")):
                self._believe_headers(environ)
            if self._public:
                _set_public_url(environ, self._public)
            return app(environ, start_response)

        return behind_proxy if self._public or self._networks else app

    def _is_trusted(self, address: str) -> bool:
        plain = _plain_address(address)
        return plain is not None and any(ip_address(plain) in network for network in self._networks)

    def _believe_headers(self, environ: WSGIEnvironment) -> None:
        # Each proxy appends whom it heard from. Whatever stands left of the first stranger may be invented.
        for hop in reversed(environ.get("HTTP_X_FORWARDED_FOR", "").split(",")):
            if (address := _plain_address(hop.strip()[:100])) is None:
                break
            environ["REMOTE_ADDR"] = address
            if not self._trusts(address):
                break
        scheme = environ.get("HTTP_X_FORWARDED_PROTO", "").rpartition(",")[2].strip().lower()
        if scheme in ("http", "https"):
            environ["wsgi.url_scheme"] = scheme


def _set_public_url(environ: WSGIEnvironment, url: SplitResult) -> None:
    """The proxy may pass the URL's path on or strip it."""
    prefix, path = unquote(url.path, "latin-1"), environ.get("PATH_INFO", "")
    environ.update({"wsgi.url_scheme": url.scheme, "HTTP_HOST": url.netloc, "SCRIPT_NAME": prefix})
    if f"{path}/".startswith(f"{prefix}/"):
        environ["PATH_INFO"] = path.removeprefix(prefix)


@lru_cache(maxsize=4096)
def _plain_address(text: str) -> str | None:
    """Without the port that some proxies add, and IPv4 as IPv4."""
    if text.startswith("[") or text.count(":") == 1:
        text = text[1:].partition("]")[0] if text.startswith("[") else text.partition(":")[0]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return str((isinstance(address, IPv6Address) and address.ipv4_mapped) or address)


def _parse_url(text: str) -> SplitResult:
    try:
        url = urlsplit(text.strip().rstrip("/"))
        usable = url.scheme in ("http", "https") and url.hostname and url.port != 0 and url.username is None
    except ValueError:
        usable = False
    if not usable or url.query or url.fragment or not all("!" <= letter <= "~" for letter in url.geturl()):
        raise ProxyError(
            "The public URL must look like https://quiz.example.org or https://example.org/quiz."
        )
    return url._replace(netloc=url.netloc.lower())


def _parse_network(text: str) -> IPv4Network | IPv6Network:
    try:
        return ip_network(text, strict=False)
    except ValueError:
        raise ProxyError(
            f"A trusted proxy is an address such as 127.0.0.1 or a network such as 10.0.0.0/24, not {text!r}."
        ) from None
