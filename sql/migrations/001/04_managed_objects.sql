-- One row per view or macro that windyield built. All others belong to the user.
CREATE TABLE derived.managed_objects (
    kind VARCHAR NOT NULL,
    name VARCHAR NOT NULL,
    fingerprint VARCHAR NOT NULL
)
