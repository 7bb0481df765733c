"""Installs into a new environment outside the checkout. To need no network, it borrows this one's libraries."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import distribution

import pytest
from packaging.requirements import Requirement

from benchmarks.visitor import Visitor
from tests.installation import ROOT, Installation, unavailable
from tests.operations.deployments import EXAMPLE, SERVICES

OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """Exactly the files that the image is built from."""
    (folder := tmp_path / "source").mkdir()
    for pattern in re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        for path in ROOT.glob(pattern):
            if path.is_dir():
                shutil.copytree(path, folder / path.name, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(path, folder)
    return folder


def as_wheel(source):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", source.parent, source)
    return next(source.parent.glob("teambuilder-*.whl"))


def as_repository(source):
    if not shutil.which("git"):
        unavailable("This needs git.")
    git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "--message=Test"]):
        run(*git, *step)
    return f"git+{source.as_uri()}"


def installed(source, tmp_path, packaged):
    """Installs the package, checks that it has every template, static file and catalogue, and removes the source."""
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    (libraries,) = home.glob("lib/python*/site-packages")
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(home / "bin/python", "-m", "pip", "install", *OFFLINE, "--no-compile", packaged(source))
    for folder in ("templates", "static"):
        packed = libraries / "teambuilder"
        assert {p.relative_to(packed) for p in (packed / folder).rglob("*")} == {
            p.relative_to(source) for p in (source / folder).rglob("*")
        }
    assert {path.name for path in packed.glob("locale/zh_Hans/LC_MESSAGES/*.mo")} == {"django.mo", "djangojs.mo"}
    shutil.rmtree(source)

    site = Installation(tmp_path, PYTHONPATH="", TEAMBUILDER_DATA="", HOME=str(tmp_path))
    site.program, site.starts_migrated = [str(home / "bin/teambuilder")], False
    return site


def test_installing_from_a_repository_gives_the_command_with_its_version(source, tmp_path):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert installed(source, tmp_path, as_repository).command("--version").stdout == f"{version}\n"


def test_the_installed_wheel_serves_the_whole_product(source, tmp_path):
    site = installed(source, tmp_path, as_wheel)
    try:
        site.start("demo")
        admin = Visitor(site.port).sign_in("admin", re.search(r"admin +(\w+)", site.log)[1])
        pages = [admin.get(path) for path in ("/", "/cohorts/1/", "/builds/", "/imports/new/", "/workers/")]
        assert [page.status for page in pages] == [200] * 5
        assets = {address for page in pages for address in re.findall(r'"(/static/[^"]+)"', page.text)}
        assert len(assets) > 5
        assert {admin.get(address).status for address in assets} == {200}
    finally:
        site.stop()
    assert (tmp_path / ".teambuilder/demo/teambuilder.sqlite3").exists()


def test_requirements_pin_everything_that_the_package_needs():
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for needed in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        assert pins[distribution(needed.name).name] in needed.specifier


def test_every_setting_is_documented_and_the_example_has_what_compose_needs():
    read = set(re.findall(r'(?:env\.\w+|whole_number)\("(\w+)"', (ROOT / "teambuilder/settings.py").read_text()))
    manual = (ROOT / "docs/deployment.md").read_text()
    assert {name for name in read if f"`{name}`" not in manual} == set()
    sso = set(re.findall(r'env\.get\("(\w+)"', (ROOT / "teambuilder/sso/configuration.py").read_text()))
    assert {name for name in sso if f"`{name}`" not in (ROOT / "docs/single-sign-on.md").read_text()} == set()
    read |= sso
    interpolated = set(re.findall(r"\$\{(\w+)", (ROOT / "docker-compose.yml").read_text()))
    assert interpolated <= EXAMPLE.keys() <= read | interpolated
    assert all("healthcheck" in service for service in SERVICES.values())


def test_the_compose_file_is_valid(tmp_path):
    if not shutil.which("docker-compose"):
        unavailable("This needs docker-compose on PATH, but no Docker engine.")
    for name in ("docker-compose.yml", "Dockerfile"):
        shutil.copy(ROOT / name, tmp_path)
    example, config = (ROOT / ".env.example").read_text(), ["docker-compose", "config"]
    (tmp_path / ".env").write_text(example)
    assert "set it in .env" in subprocess.run(config, cwd=tmp_path, capture_output=True, text=True).stderr
    (tmp_path / ".env").write_text(re.sub(r"^(SECRET_KEY|POSTGRES_PASSWORD)=", r"\1=abc", example, flags=re.MULTILINE))
    assert "postgres://teambuilder:abc@postgres/teambuilder" in run(*config, cwd=tmp_path)
