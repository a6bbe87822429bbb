"""The SQLite file in which sweeps keep their records.

It keeps SQLite's rollback journal, which unlike a write-ahead log works on a cluster's shared disk.
"""

import os
import sqlite3
import stat
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Self, TypeVar
from weakref import WeakKeyDictionary

from gha_cp.base.errors import InputError
from gha_cp.base.files import GUARDS, FileGuard, PathLike
from gha_cp.experiments.storage.records import SETTLED, Record, Result, standing

SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"ghaS")
_LOCK_SECONDS = 600
_PAGE = 500
_SCHEMA = """
CREATE TABLE records (
    id TEXT NOT NULL UNIQUE, family TEXT NOT NULL, letters TEXT NOT NULL, name TEXT NOT NULL,
    statement TEXT NOT NULL, reorder INTEGER NOT NULL,
    m INTEGER NOT NULL, n INTEGER NOT NULL, h NOT NULL, k NOT NULL, cells INTEGER NOT NULL,
    group_name TEXT NOT NULL, group_order INTEGER NOT NULL,
    status TEXT NOT NULL, method TEXT, evidence TEXT, reason TEXT NOT NULL, fault TEXT,
    engine TEXT NOT NULL, seed INTEGER NOT NULL, time_limit REAL NOT NULL,
    certify INTEGER NOT NULL, seconds REAL NOT NULL, versions TEXT NOT NULL,
    finished TEXT NOT NULL, witness_hash TEXT, witness BLOB, certificate BLOB
)"""
_COLUMNS = ", ".join(Record._fields)
_ALL = (*Record._fields, "witness", "certificate")
_OUTCOME = _ALL[_ALL.index("status") :]
_SAVE = f"""
INSERT INTO records ({", ".join(_ALL)}) VALUES ({", ".join("?" * len(_ALL))})
ON CONFLICT (id) DO UPDATE SET {", ".join(f"{name} = excluded.{name}" for name in _OUTCOME)}
WHERE standing(excluded.status, excluded.evidence, excluded.fault)
    >= standing(status, evidence, fault) + (standing(status, evidence, fault) >= {SETTLED})
"""
_T = TypeVar("_T")
# Each store's file, under all of its names, until the store is closed or collected.
_held: WeakKeyDictionary[object, os.stat_result] = WeakKeyDictionary()


class Store:
    """The SQLite file of a sweep. Iterating gives its records, by family, shape and group.

    No lock is held between calls, so sweeps and reports may share the file. While it is open, do
    not open the file by other means than SQLite in the same process: that would drop its locks.

    >>> with Store("runs.db", create=True) as store:
    ...     len(store), list(store)
    (0, [])
    """

    def __init__(self, path: PathLike, *, create: bool = False) -> None:
        self.path = os.fspath(path)
        uri = Path(path).absolute().as_uri()
        if self._size(create):
            self._check_header(uri)
        address = f"{uri}?mode={'rwc' if create else 'rw'}"
        try:
            self._db = sqlite3.connect(address, uri=True, timeout=0.25, isolation_level=None)
        except sqlite3.Error as error:
            raise InputError(f"cannot open the store {self.path}: {error}") from None
        with suppress(OSError):
            _held[self] = os.stat(self.path)
        self._db.create_function("standing", 3, standing, deterministic=True)
        try:
            self._transaction(lambda: self._prepare(create), writing=create)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()
        _held.pop(self, None)

    def __len__(self) -> int:
        return int(self._rows("SELECT count(*) FROM records")[0][0])

    def __iter__(self) -> Iterator[Record]:
        order = "family, m, n, cells, h, k, group_order, length(group_name), group_name, statement"
        rowids = [rowid for (rowid,) in self._rows(f"SELECT rowid FROM records ORDER BY {order}")]
        for start in range(0, len(rowids), _PAGE):
            page = rowids[start : start + _PAGE]
            found = self._among("rowid", page)
            yield from (found[rowid] for rowid in page if rowid in found)

    def _letters(self) -> list[str]:
        query = "SELECT DISTINCT key FROM records, json_each(letters) WHERE json_valid(letters)"
        return [letter for (letter,) in self._rows(query)]

    def _families(self) -> list[str]:
        return [family for (family,) in self._rows("SELECT DISTINCT family FROM records")]

    def _blob(self, record: Record, column: str) -> bytes | None:
        rows = self._rows(f"SELECT {column} FROM records WHERE id = ?", [record.id])
        return rows[0][0] if rows else None

    def _among(self, column: str, values: Sequence[Any]) -> dict[Any, Record]:
        marks = ", ".join("?" * len(values))
        rows = self._rows(
            f"SELECT {column}, {_COLUMNS} FROM records WHERE {column} IN ({marks})", values
        )
        return {row[0]: Record._make(row[1:]) for row in rows}

    def _first_met(self, ids: Sequence[str]) -> list[bool]:
        """Whether each id is new to this connection. SQLite keeps them, so memory stays flat."""

        def insert() -> list[bool]:
            run = self._db.execute
            run("CREATE TEMP TABLE IF NOT EXISTS met (id TEXT PRIMARY KEY) WITHOUT ROWID")
            return [run("INSERT OR IGNORE INTO met VALUES (?)", [id]).rowcount > 0 for id in ids]

        return self._transaction(insert)

    def _save(self, results: Sequence[Result]) -> None:
        """All of them or none. Saving one twice does no harm."""
        rows = [(*record, witness, certificate) for record, witness, certificate in results]
        self._transaction(lambda: self._db.executemany(_SAVE, rows), writing=True)

    def _rows(self, query: str, arguments: Sequence[Any] = ()) -> list[Any]:
        return self._transaction(lambda: self._db.execute(query, arguments).fetchall())

    def _transaction(self, work: Callable[[], _T], writing: bool = False) -> _T:
        # Short waits in a loop, because SQLite does not notice Ctrl-C while it waits for a lock.
        deadline = time.monotonic() + _LOCK_SECONDS
        while True:
            try:
                self._db.rollback()
                with self._db:
                    self._db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                    return work()
            except sqlite3.Error as error:
                code = getattr(error, "sqlite_errorcode", 0) & 0xFF
                if code == sqlite3.SQLITE_BUSY and time.monotonic() < deadline:
                    time.sleep(0.01)
                    continue
                hint = (
                    ". If the disk is full, make room; the same command then resumes"
                    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)
                    else ""
                )
                verb = "write to" if writing else "use"
                raise InputError(f"cannot {verb} the store {self.path}: {error}{hint}") from None

    def _size(self, create: bool) -> int:
        try:
            file = os.stat(self.path)
        except OSError as error:
            if create and isinstance(error, FileNotFoundError):
                return 0
            raise InputError(f"cannot read the store {self.path}: {error.strerror}") from None
        if not stat.S_ISREG(file.st_mode):
            raise InputError(f"{self.path} is not a file, so it cannot be a store")
        return file.st_size

    def _check_header(self, uri: str) -> None:
        """Opened as immutable, since SQLite would otherwise tidy another program's database.

        Only SQLite may open the file: see `_OpenStores`.
        """
        try:
            with closing(sqlite3.connect(f"{uri}?mode=ro&immutable=1", uri=True)) as glance:
                # In the middle of a commit the header counts pages that the file does not have yet.
                glance.execute("PRAGMA writable_schema = ON")
                marks = _marks(glance)
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", 0) != sqlite3.SQLITE_NOTADB:
                raise InputError(f"cannot read the store {self.path}: {error}") from None
            marks = 0, 0
        self._require_ours(*marks)

    def _require_ours(self, version: int, application: int) -> None:
        if application != _APPLICATION_ID or version < 1:
            raise InputError(f"{self.path} is not a store of gha sweep; it was left as it is")
        if version > SCHEMA_VERSION:
            raise InputError(
                f"{self.path} has schema version {version}, and this gha-cp reads up to "
                f"{SCHEMA_VERSION}; upgrade gha-cp. The file was left as it is"
            )

    def _prepare(self, create: bool) -> None:
        run = self._db.execute
        if not run("SELECT 1 FROM sqlite_master").fetchall():
            if not create:
                raise InputError(f"{self.path} is empty: no sweep has written to it")
            run(_SCHEMA)
            run(f"PRAGMA application_id = {_APPLICATION_ID}")
            run(f"PRAGMA user_version = {SCHEMA_VERSION}")
        self._require_ours(*_marks(self._db))


def _marks(database: sqlite3.Connection) -> tuple[int, int]:
    run = database.execute
    return run("PRAGMA user_version").fetchone()[0], run("PRAGMA application_id").fetchone()[0]


class _OpenStores(FileGuard):
    """Nothing else in this process may open or replace a file that SQLite has open.

    POSIX drops all of a process's locks on a file when it closes any descriptor of that file. A
    second writer could then damage a store in the middle of a transaction.
    """

    def reading(self, source: PathLike | int) -> None:
        try:
            file = os.stat(source)
        except (OSError, ValueError):
            return
        # The references are copied in one step, since another thread may be opening a store.
        for reference in _held.keyrefs():
            held = _held.get(holder) if (holder := reference()) is not None else None
            if held is not None and os.path.samestat(held, file):
                raise InputError(f"cannot use {source}: it is the store of a sweep, and is open")

    def writing(self, path: PathLike) -> None:
        self.reading(path)


GUARDS.insert(0, _OpenStores())
