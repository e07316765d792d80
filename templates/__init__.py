"""Jinja pages, shared partials and the stylesheet. No arithmetic."""
