"""Where the program's own files are, and the folder of one installation's SQLite files and secret key."""

import os
import secrets
import tempfile
import zlib
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout keeps them beside it.
IS_INSTALLED = (PACKAGE_DIR / "templates").is_dir()
ASSET_DIR = PACKAGE_DIR if IS_INSTALLED else PACKAGE_DIR.parent
DATABASE_FILE = "teambuilder.sqlite3"
KEY_FILE = "secret-key"


def data_dir() -> Path:
    default = Path.home() / ".teambuilder" if IS_INSTALLED else ASSET_DIR / "data"
    return Path(os.environ.get("TEAMBUILDER_DATA") or default).expanduser().resolve()


def stored_secret_key(folder: Path) -> str:
    """The secret key in the data folder, which is made on first use."""
    path = folder / KEY_FILE
    if not path.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Linking a finished file is atomic, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def static_version() -> str:
    """A checksum of all static files, the API reference's included, for their addresses."""
    files = sorted(path for path in (ASSET_DIR / "static").rglob("[!.]*") if path.is_file())
    contents = [version("drf-spectacular-sidecar").encode(), *(path.read_bytes() for path in files)]
    return f"{zlib.crc32(b''.join(contents)):08x}"
