"""The compiled parts of the class solvers. Kernels allocate nothing and release the interpreter lock.

`+ 0` widens a narrow field, so that the routines it is passed to are compiled for one integer type only.
"""
