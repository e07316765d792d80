-- What follows from `store`, kept because it is slow to compute. sql/refresh/ fills it.
CREATE SCHEMA derived
