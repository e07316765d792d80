"""Files in, warehouse rows out: readers, loading and the warehouse file."""
