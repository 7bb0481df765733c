"""Layer 1: teaching, laboratory and competition records."""
