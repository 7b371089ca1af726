"""HTTP to a daemon, with retries. Every request that is made here is safe to repeat."""

import json
import random
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Mapping
from http.client import HTTPException, HTTPResponse
from typing import Any

from ratiod.errors import ModelError, ServerError, Unreachable

LONGEST_WAIT = 30.0
CONNECTION_FAULTS = (OSError, HTTPException)
_TRY_AGAIN = (408, 429, 502, 503, 504, 507)
_BAD_MODEL = (400, 413, 422)
_LONGEST_PAUSE = 5.0


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would hand the token to the new address, and turn a POST into a GET."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


class Patience:
    """Pauses between tries, each longer than the last, until its time is up."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._deadline: float | None = None
        self._pause = 0.1

    def pause(self, at_least: float = 0) -> bool:
        """False, at once, if it is time to give up. The time counts from the first failure."""
        self._deadline = self._deadline or time.monotonic() + self._seconds
        left = self._deadline - time.monotonic()
        if left <= 0 or at_least > left:
            return False
        time.sleep(min(left, max(at_least, self._pause * random.uniform(0.5, 1))))
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        return True


def _refusal(reply: urllib.error.HTTPError, has_model: bool) -> Exception:
    try:
        with reply:
            problem = json.load(reply)
        detail = problem["detail"]
    except (ValueError, KeyError, TypeError, *CONNECTION_FAULTS):
        moved = reply.headers.get("Location")
        return ServerError(
            reply.code, f"The address is now {moved}." if moved else str(reply.reason)
        )
    if has_model and reply.code in _BAD_MODEL:
        return ModelError(problem)
    return ServerError(reply.code, detail)


def _retry_after(reply: urllib.error.HTTPError) -> float:
    text = reply.headers.get("Retry-After", "")
    return float(text) if text.isdecimal() else 0


class Transport:
    def __init__(self, url: str, token: str | None, retry_for: float) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        if urllib.parse.urlsplit(self.url).scheme not in ("http", "https"):
            raise ValueError(f"The daemon's address must start with http:// or https://: {url}")
        token = token.strip() if token else None
        if token and not (token.isascii() and token.isprintable()):
            raise ValueError("The token holds characters that no token has. Copy it again.")
        self.retry_for = retry_for
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._opener = urllib.request.build_opener(_NoRedirects)

    def unreachable(self, fault: BaseException) -> Unreachable:
        if isinstance(fault, TimeoutError):  # while connecting, it would come as a URLError
            return Unreachable(f"{self.url} was reached, but has not answered. It may be busy.")
        return Unreachable(f"{self.url} is out of reach: {getattr(fault, 'reason', fault)}")

    def open(
        self,
        method: str,
        path: str,
        query: Mapping[str, object] | None = None,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> HTTPResponse:
        """One try."""
        given = {name: value for name, value in (query or {}).items() if value is not None}
        address = f"{self.url}{path}?{urllib.parse.urlencode(given)}".removesuffix("?")
        all_headers = {"Content-Type": "application/json", **self._headers, **(headers or {})}
        asked = urllib.request.Request(address, body, all_headers, method=method)
        reply: HTTPResponse = self._opener.open(asked, timeout=4 * LONGEST_WAIT)
        return reply

    def recover(self, fault: Exception, patience: Patience, has_model: bool = False) -> None:
        """Pauses if another try may help, and otherwise raises."""
        if isinstance(fault, urllib.error.HTTPError):
            refusal = _refusal(fault, has_model)
            if fault.code not in _TRY_AGAIN or not patience.pause(_retry_after(fault)):
                raise refusal from None
        elif (
            isinstance(getattr(fault, "reason", None), ssl.SSLCertVerificationError)
            or not patience.pause()
        ):
            raise self.unreachable(fault) from None

    def call(
        self,
        method: str,
        path: str,
        query: Mapping[str, object] | None = None,
        body: bytes | None = None,
        key: str | None = None,
    ) -> Any:
        """The reply's JSON, or None if it is empty. `key` is the idempotency key."""
        patience = Patience(self.retry_for)
        headers = {"Idempotency-Key": key} if key else {}
        while True:
            try:
                with self.open(method, path, query, body, headers) as reply:
                    content = reply.read()
                break
            except CONNECTION_FAULTS as fault:
                self.recover(fault, patience, has_model=body is not None)
        try:
            return json.loads(content) if content else None
        except ValueError:
            raise ServerError(reply.status, f"{self.url} does not answer as ratiod.") from None
