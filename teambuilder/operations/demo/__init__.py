"""The demo's data. Everything is generated from a fixed seed, but for the paper's example."""
