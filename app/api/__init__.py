"""The methods of `Project`, one module a subject. They import their work when called."""
