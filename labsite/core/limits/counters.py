"""Counts requests in the broker, which all processes share. While it is away, each process counts for itself."""

import threading
import time
from collections import Counter
from functools import cache

from django.conf import settings
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from labsite.environment import fingerprint

# A broker that does not answer may delay one request in this many seconds.
PAUSE_SECONDS = 5
WAIT_SECONDS = 0.5


@cache
def _client(url: str) -> Redis:
    patience = {"socket_timeout": WAIT_SECONDS, "socket_connect_timeout": WAIT_SECONDS, "retry": Retry(NoBackoff(), 0)}
    return Redis.from_url(url.replace("redis+socket://", "unix://"), **patience)


class Counters:
    def __init__(self) -> None:
        self.own: dict[int, Counter[str]] = {}
        self.lock = threading.Lock()
        self.paused_until = 0.0

    def add(self, key: str, ends_at: int) -> int:
        """Counts one more in the period that ends at this Unix time, and returns the period's total."""
        if settings.USE_BROKER and time.monotonic() >= self.paused_until:
            try:
                return self._add_shared(key, ends_at)
            except (RedisError, OSError):
                self.paused_until = time.monotonic() + PAUSE_SECONDS
        with self.lock:
            self.own = {end: counts for end, counts in self.own.items() if end > time.time()}
            counts = self.own.setdefault(ends_at, Counter())
            counts[key] += 1
            return counts[key]

    def _add_shared(self, key: str, ends_at: int) -> int:
        client = _client(settings.CELERY_BROKER_URL)
        name = f"{settings.CELERY_BROKER_TRANSPORT_OPTIONS['global_keyprefix']}rate:{fingerprint(key)}:{ends_at}"
        total = client.incr(name)
        assert isinstance(total, int)
        if total == 1:
            client.expire(name, max(ends_at - int(time.time()), 0) + 60)
        return total


counters = Counters()
