"""The backup file: a zip of manifest.json and the two files of a data folder. Later releases must still read it."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import IO

from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.commands import BadInput
from teambuilder.folders import DATABASE_FILE, KEY_FILE

# Raise this only when the zip's layout changes. The database inside says which migrations it has had.
FORMAT = 1
MANIFEST = "manifest.json"


def pack(target: IO[bytes], database: Path, secret_key: str) -> None:
    manifest = {"teambuilder_backup": FORMAT, "made_at": timezone.now().isoformat(timespec="seconds")}
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest))
        archive.writestr(KEY_FILE, secret_key)
        archive.write(database, DATABASE_FILE)


def unpack(path: Path, folder: Path) -> str:
    """Makes `folder` a data folder, and returns when the backup was made."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["teambuilder_backup"] > FORMAT:
                raise from_a_later_release(path)
            archive.extractall(folder, [KEY_FILE, DATABASE_FILE])
            return manifest["made_at"]
    except OSError as error:
        raise BadInput(_("%(file)s cannot be read: %(cause)s.") % {"file": path, "cause": error.strerror}) from error
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, KeyError, TypeError, ValueError) as error:
        raise BadInput(_("%s is not a Teambuilder backup, or is damaged. Nothing was changed.") % path) from error


def from_a_later_release(path: Path) -> BadInput:
    return BadInput(_("%s was made by a later release. Upgrade Teambuilder, then restore it.") % path)
