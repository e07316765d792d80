-- One row per channel and month. `mean_power` is the mean of the index's P(u).
CREATE TABLE derived.channel_months (
    station_id VARCHAR,
    channel VARCHAR,
    month DATE,
    records BIGINT,
    flagged BIGINT,
    covered_s BIGINT,
    mean_value DOUBLE,
    mean_power DOUBLE
)
