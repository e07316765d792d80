-- One row per migration applied. Every version must find this table here, to refuse a newer file.
CREATE TABLE store.migrations (
    version INTEGER NOT NULL,
    applied_utc TIMESTAMP NOT NULL
)
