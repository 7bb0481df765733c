"""Does, side by side, the slow work that several test processes would otherwise each repeat on a fresh clone."""

import subprocess
import sys

from optimizer.registry import COMPILING_MODULES, MODELS
from teambuilder.operations import warming
from tests.installation import ROOT, empty_database


def compile_in_background(model):
    imports = [f"import optimizer.{module}" for module in COMPILING_MODULES if module.startswith(f"{model}.")]
    return subprocess.Popen([sys.executable, "-c", "; ".join(imports)], cwd=ROOT)


if __name__ == "__main__":
    compilers = [] if warming.is_warm() else [compile_in_background(model) for model in MODELS]
    empty_database()
    if compilers:
        for compiler in compilers:
            compiler.wait()
        # Now this only loads the kernels, reports any error in them, and tells servers that they are compiled.
        warming.warm()
