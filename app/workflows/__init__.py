"""What each command does: read, analyse, store and publish."""
