"""Sensors whose every reading looks sound, but that disagree with each other or the site."""
