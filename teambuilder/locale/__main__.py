"""Updates and compiles every catalogue, and lists what is left to translate."""

import shutil
import sys

from teambuilder.locale.catalogues import CATALOGUES, faults, update


def main() -> str | None:
    if not shutil.which("xgettext"):
        return "This needs xgettext. Install gettext."
    for path in CATALOGUES:
        update(path)
    return "\n".join(f"{path.parts[-3]}/{path.name}: {fault}" for path in CATALOGUES for fault in faults(path)) or None


if __name__ == "__main__":
    sys.exit(main())
