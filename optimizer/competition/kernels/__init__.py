"""The compiled parts of the competition solvers. Kernels allocate nothing and release the interpreter lock."""
