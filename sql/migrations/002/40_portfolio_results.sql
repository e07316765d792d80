-- One row per portfolio, month and time that its report changed, with the settings that gave it.
-- `readings` tells whether that month's readings have changed since.
CREATE TABLE store.portfolio_results (
    write_id INTEGER NOT NULL,
    last_load_id INTEGER NOT NULL,
    portfolio_id VARCHAR NOT NULL,
    month DATE NOT NULL,
    fingerprint VARCHAR NOT NULL,
    readings VARCHAR NOT NULL,
    settings VARCHAR NOT NULL,
    result VARCHAR NOT NULL
)
