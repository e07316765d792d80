"""What every layer needs, and that needs nothing itself: errors, wording and the version."""

VERSION = "0.2.0"
