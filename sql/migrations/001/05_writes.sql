-- One row per command that changed the warehouse. Its id orders loads, withdrawals, flags
-- and settings, so that any past state can be rebuilt.
CREATE TABLE store.writes (
    write_id INTEGER NOT NULL,
    command VARCHAR NOT NULL,
    version VARCHAR NOT NULL,
    started_utc TIMESTAMP NOT NULL
)
