import subprocess

import pytest

from tests.browser.conftest import new_page, site  # noqa: F401
from tests.installation import is_listening, wait_for


@pytest.fixture
def counterpart(tmp_path):
    """Starts another project's server in a process of its own, and stops it at the end."""
    processes = []

    def start(port, *arguments, **options):
        log = tmp_path / f"counterpart-{port}.log"
        with log.open("w") as file:
            processes.append(subprocess.Popen(map(str, arguments), cwd=tmp_path, stdout=file, stderr=file, **options))
        wait_for(lambda: is_listening(port) or processes[-1].poll() is not None)
        assert processes[-1].poll() is None, log.read_text()
        return processes[-1]

    yield start
    for process in processes:
        process.terminate()
        process.wait(30)
