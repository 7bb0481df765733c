"""Layer 2: records to numbers."""
