-- One row per version of a turbine's month and cause of lost energy.
CREATE TABLE store.scada_causes (
    version_id INTEGER NOT NULL,
    write_id INTEGER NOT NULL,
    cause VARCHAR NOT NULL,
    category VARCHAR,
    counts_as VARCHAR NOT NULL,
    stops INTEGER,
    is_continued BOOLEAN,
    hours DOUBLE,
    stopped_h DOUBLE,
    lost_kwh DOUBLE
)
