"""Wake models, one module each, and the solver that applies them to a whole farm."""
