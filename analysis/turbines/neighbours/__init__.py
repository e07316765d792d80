"""The `neighbours` model: a physical estimate, corrected by the meters of the farms around."""
