"""Ways to put a rule's questions to the solver. `interface` defines what they share."""
