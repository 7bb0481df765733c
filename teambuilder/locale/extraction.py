"""Finds the text that is marked for translation, with gettext's `xgettext`.

Django's `makemessages` would also rewrite the catalogues, with dates and obsolete entries, and cannot only report.
"""

import subprocess
import tempfile
from pathlib import Path

from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[2]
DOMAINS = ("django", "djangojs")
KEYWORDS = (
    "gettext_noop",
    "gettext_lazy",
    "ngettext_lazy:1,2",
    "pgettext:1c,2",
    "pgettext_lazy:1c,2",
    "npgettext:1c,2,3",
    "npgettext_lazy:1c,2,3",
)


def extract(domain: str, root: Path = ROOT) -> str:
    """The marked text of one domain, as a catalogue with no translations."""
    with tempfile.TemporaryDirectory() as folder:
        if domain == "djangojs":
            language, files = "JavaScript", sorted((root / "static" / "js").rglob("*.js"))
        else:
            language = "Python"
            files = sorted([*(root / "optimizer").rglob("*.py"), *(root / "teambuilder").rglob("*.py")])
            files += _templates_as_python(root / "templates", Path(folder))
        options = [f"--language={language}", "--from-code=UTF-8", "--add-comments=Translators", "--no-location"]
        options += [f"--keyword={keyword}" for keyword in KEYWORDS]
        found = subprocess.run(["xgettext", *options, "--output=-", *files], capture_output=True, check=True)
    return found.stdout.decode()


def _templates_as_python(templates: Path, folder: Path) -> list[Path]:
    copies = []
    for number, template in enumerate(sorted(path for path in templates.rglob("*") if path.is_file())):
        copies.append(folder / f"{number}.py")
        copies[-1].write_text(templatize(template.read_text("utf-8"), origin=str(template)), "utf-8")
    return copies
