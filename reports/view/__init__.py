"""The page of `view`: one HTML file to zoom through a station's records."""
