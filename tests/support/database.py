"""Checks of a stopped daemon's database."""

import sqlite3
from contextlib import closing
from pathlib import Path

STATES = ("queued", "running", "done", "cancelled", "failed")
CLAIMED = (
    "FROM jobs WHERE owner = owners.name AND finished_at IS NULL AND waiting_for IS NOT 'worker'"
)
IN_BATCH = "(SELECT count(*) FROM jobs WHERE batch = batches.number AND state = '{}')"

# What is kept in step, and the same counted afresh.
COUNTS = {
    "SELECT * FROM job_counts WHERE count": "SELECT state, count(*) FROM jobs GROUP BY state",
    "SELECT * FROM lanes": (
        "SELECT owner, priority, count(*) FROM jobs WHERE waiting_for = 'worker' GROUP BY 1, 2"
    ),
    "SELECT name, claimed, claimed_threads FROM owners": (
        f"SELECT name, (SELECT count(*) {CLAIMED}), (SELECT total(threads) {CLAIMED}) FROM owners"
    ),
    f"SELECT number, {', '.join(STATES)} FROM batches": (
        f"SELECT number, {', '.join(map(IN_BATCH.format, STATES))} FROM batches"
    ),
    "SELECT number FROM jobs WHERE shared": "SELECT DISTINCT job FROM links",
    "SELECT number FROM shared_parts": "SELECT DISTINCT shared_part FROM cases",
}


def assert_database_is_sound(path: Path) -> None:
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        for kept, counted in COUNTS.items():
            assert sorted(database.execute(kept)) == sorted(database.execute(counted)), kept
