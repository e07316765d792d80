"""Small parts that every layer uses: errors, wording, the version and parallel work."""

VERSION = "0.2.0"
