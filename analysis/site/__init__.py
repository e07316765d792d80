"""What every kind of site report shares: losses, uncertainty and the result."""
