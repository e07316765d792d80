"""Wake models, one module each, and the solver that walks them through a farm."""
