"""Fixed queries, each of which once showed a weakness of its own."""

from __future__ import annotations

from dataclasses import replace

from .queries import Filter, Key, Query
from .tables import EVENTS, LINEITEM, PAGEVIEWS, PLAYS, Table


def query(table: Table, counted: str, *keys: str, top: int | None = None) -> Query:
    """A key may have a unit, as in `time:day`."""
    parts = (key.partition(":") for key in keys)
    return Query(
        table,
        "csv",
        ((table.column(counted),),),
        tuple(Key(table.column(name), unit or None) for name, _, unit in parts),
        filters=(),
        is_exact=False,
        folding=None,
        top=top,
        window=None,
        is_cumulative=False,
    )


def on_tpch(counted: str, *keys: str, top: int | None = None) -> Query:
    return replace(query(LINEITEM.in_parquet(), counted, *keys, top=top), extension="parquet")


SESSIONS = query(PLAYS, "session_id")
NAMED = (
    query(PLAYS, "session_id", "created_at:day", "user_id", top=10),
    query(PLAYS, "session_id", "platform", "user_id"),
    query(PAGEVIEWS, "ip", "url", top=10),
    query(PLAYS, "user_id", "created_at:hour"),
    query(PLAYS, "user_id", "created_at:day", "platform"),
    query(EVENTS, "payload"),
    replace(SESSIONS, filters=(Filter(PLAYS.column("score"), ">=", "50000"),)),
    replace(SESSIONS, extension="csv.gz"),
    replace(SESSIONS, extension="csv.zst"),
    on_tpch("l_partkey"),
    on_tpch("l_orderkey", "l_shipdate:month"),
    on_tpch("l_partkey", "l_returnflag", "l_linestatus", "l_shipmode"),
    on_tpch("l_orderkey", "l_suppkey", top=20),
    on_tpch("l_comment"),
)
