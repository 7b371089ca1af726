"""Solving on a daemon."""

import os
import urllib.parse
import uuid
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from ratiod import request
from ratiod.jobs import Batch, Job
from ratiod.request import Data, Encoding, Model, Options
from ratiod.results import Result, Sweep
from ratiod.transport import Transport


class Client:
    """A daemon at `url`, by default RATIOD_SERVER, with `token`, by default RATIOD_TOKEN.

    A request is tried again for `retry_for` seconds while the daemon is out of reach or busy. Each
    submission has an idempotency key, so it is stored once however often it is sent.
    """

    def __init__(
        self, url: str | None = None, token: str | None = None, *, retry_for: float = 30
    ) -> None:
        url = url or os.environ.get("RATIOD_SERVER") or "http://127.0.0.1:8080"
        token = os.environ.get("RATIOD_TOKEN") if token is None else token
        self._transport = Transport(url, token, retry_for)

    def __repr__(self) -> str:
        return f"<ratiod.Client {self._transport.url}>"

    def _post(
        self, route: str, body: Mapping[str, Any], name: str | None, priority: int, key: str | None
    ) -> Any:
        query = {"name": name, "priority": priority or None}
        key = key or uuid.uuid4().hex
        return self._transport.call("POST", route, query, request.encode(body), key)

    def validate(
        self,
        model: Model,
        data: Data | None = None,
        *,
        format: str | None = None,
        encoding: Encoding = None,
    ) -> dict[str, Any]:
        """The model's sizes and warnings, and the problem as understood. Nothing is solved."""
        body = request.encode(request.envelope(model, data, format, encoding, {}))
        return dict(self._transport.call("POST", "/v1/validate", body=body))

    def submit(
        self,
        model: Model,
        data: Data | None = None,
        *,
        format: str | None = None,
        encoding: Encoding = None,
        name: str | None = None,
        priority: int = 0,
        idempotency_key: str | None = None,
        **options: Unpack[Options],
    ) -> Job:
        """Queues a model, given as for `ratiod.solve`."""
        body = request.envelope(model, data, format, encoding, options)
        return Job(self._transport, self._post("/v1/jobs", body, name, priority, idempotency_key))

    def solve(
        self, model: Model, data: Data | None = None, *, progress: bool = True, **settings: Any
    ) -> Result:
        """`submit`, then `wait`."""
        return self.submit(model, data, **settings).wait(progress=progress)

    def submit_sweep(
        self,
        model: Model,
        data: Data | None = None,
        *,
        sweep: Data | None = None,
        cases: Iterable[Data] | None = None,
        format: str | None = None,
        encoding: Encoding = None,
        name: str | None = None,
        priority: int = 0,
        idempotency_key: str | None = None,
        **values_and_options: Any,
    ) -> Batch:
        """Queues a sweep, given as for `ratiod.sweep`. All its cases are stored, or none."""
        body = request.batch(model, data, format, encoding, sweep, cases, values_and_options)
        fields = self._post("/v1/batches", body, name, priority, idempotency_key)
        return Batch(self._transport, fields)

    def sweep(
        self, model: Model, data: Data | None = None, *, progress: bool = True, **settings: Any
    ) -> Sweep:
        """`submit_sweep`, then `wait`."""
        return self.submit_sweep(model, data, **settings).wait(progress=progress)

    def _get(self, route: str, id: str) -> Any:
        return self._transport.call("GET", f"{route}/{urllib.parse.quote(id, safe='')}")

    def job(self, id: str) -> Job:
        return Job(self._transport, self._get("/v1/jobs", id))

    def batch(self, id: str) -> Batch:
        return Batch(self._transport, self._get("/v1/batches", id))
