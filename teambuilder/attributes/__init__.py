"""Layer 3: each student's and competition's six attributes, with their evidence."""
