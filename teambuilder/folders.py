"""Where the program's own files are, and the folder of one installation's SQLite files and secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout keeps them beside it.
IS_INSTALLED = (PACKAGE_DIR / "templates").is_dir()
ASSET_DIR = PACKAGE_DIR if IS_INSTALLED else PACKAGE_DIR.parent


def data_dir() -> Path:
    default = Path.home() / ".teambuilder" if IS_INSTALLED else ASSET_DIR / "data"
    return Path(os.environ.get("TEAMBUILDER_DATA") or default).expanduser().resolve()


def stored_secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    if not path.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Linking a finished file is atomic, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()
