"""The compiled parts of the competition solvers. Kernels allocate nothing and release the interpreter lock.

`+ 0` widens a 32-bit field, so that the routines it is passed to are compiled for one integer type only.
"""
