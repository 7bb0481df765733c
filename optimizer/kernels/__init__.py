"""What the compiled parts of every model share."""
