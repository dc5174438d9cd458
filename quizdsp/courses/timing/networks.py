"""The networks from which a quiz may be taken."""

import re
from functools import lru_cache
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network

from quizdsp.courses.errors import ForbiddenError, RefusedError

MAX_NETWORKS = 50


def tidied(typed: str) -> str:
    """A list of addresses and CIDR ranges, as it is stored."""
    names = re.findall(r"[^\s,;]+", typed)
    if len(names) > MAX_NETWORKS:
        raise RefusedError(f"Give at most {MAX_NETWORKS} networks.", "allowed_networks")
    return ", ".join(dict.fromkeys(str(_network(name)) for name in names))


def require_allowed(allowed: str, address: str) -> None:
    """`allowed` is what `tidied` gave. Empty allows every address."""
    if allowed and not _contains(allowed, address):
        raise ForbiddenError(
            f"This can be taken only on networks that your instructor allows, and {address} is not on one. "
            "Whatever you have saved is safe."
        )


@lru_cache(maxsize=4096)
def _contains(allowed: str, address: str) -> bool:
    try:
        parsed = ip_address(address)
    except ValueError:
        return False
    parsed = getattr(parsed, "ipv4_mapped", None) or parsed
    return any(parsed in _network(name) for name in allowed.split(", "))


def _network(name: str) -> IPv4Network | IPv6Network:
    try:
        return ip_network(name, strict=False)
    except ValueError:
        raise RefusedError(
            f"“{name[:60]}” is not an address, or a range such as 192.0.2.0/24.", "allowed_networks"
        ) from None
