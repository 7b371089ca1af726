"""The solver benchmark; scripts/benchmark runs it."""
