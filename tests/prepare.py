"""Does, side by side, the slow work that several test processes would otherwise each repeat on a fresh clone."""

import subprocess
import sys

from teambuilder.operations import warming
from tests.installation import ROOT, empty_database

if __name__ == "__main__":
    if warming.is_warm():
        empty_database()
    else:
        with subprocess.Popen([sys.executable, "-m", warming.__name__], cwd=ROOT):
            # Warming begins with the competition model, and then finds this one done.
            subprocess.run([sys.executable, "-c", "import optimizer.groups.auto"], cwd=ROOT, check=True)
            empty_database()
