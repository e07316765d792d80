"""One module a method. Each has `predict(campaigns) -> Prediction`, and a line in the registry."""
