import json
import os
import shutil
import subprocess
from base64 import b64decode, b64encode
from pathlib import Path
from urllib.parse import parse_qs, urlencode

from tests.installation import free_port, unavailable
from tests.university import campus
from tests.university.campus import expect_refusal, expect_signed_in

PAGES = Path("/usr/share/simplesamlphp/www")
PEOPLE = {
    "ada:password": {"eduPersonPrincipalName": ["ada@uni.example"], "mail": ["ada@uni.example"]},
    "nameless:password": {"mail": ["ada@uni.example"]},
}


def configure(folder, port, metadata):
    """SimpleSAMLphp as a provider whose NameID is transient, and which encrypts its assertions."""
    for name in ("provider", "ours"):
        make = f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.crt"
        subprocess.run(make.split(), cwd=folder, check=True, capture_output=True)
    config = {
        **dict.fromkeys(
            ["certdir", "metadatadir", "loggingdir", "tempdir", "session.phpsession.savepath"], f"{folder}/"
        ),
        "baseurlpath": f"http://localhost:{port}/",
        "secretsalt": "for tests",
        "timezone": "UTC",
        "enable.saml20-idp": True,
        "module.enable": {"exampleauth": True},
        "logging.handler": "errorlog",
        "session.cookie.secure": False,
    }
    hosted = {"host": "__DEFAULT__", "privatekey": "provider.key", "certificate": "provider.crt", "auth": "people"}
    remote = {
        "AssertionConsumerService": metadata.replace("metadata/", "acs/"),
        "NameIDFormat": "urn:oasis:names:tc:SAML:2.0:nameid-format:transient",
        "certificate": "ours.crt",
        "assertion.encryption": True,
        "validate.authnrequest": True,
    }
    files = {
        "config": ("config", config),
        "authsources": ("config", {"people": {0: "exampleauth:UserPass", **PEOPLE}}),
        "saml20-idp-hosted": ("metadata", {"urn:uni.example": hosted}),
        "saml20-sp-remote": ("metadata", {metadata: remote}),
    }
    for name, (variable, value) in files.items():
        (folder / f"{name}.php").write_text(f"<?php ${variable} = json_decode('{json.dumps(value)}', true);")


def at_provider(page, login):
    page.locator("[name=username]").fill(login)
    page.locator("[name=password]").fill("password")
    page.locator("[name=password]").press("Enter")
    return page


def test_signing_in_by_saml(site, counterpart, new_page, tmp_path):
    if not (PAGES.exists() and shutil.which("php")):
        unavailable("This needs SimpleSAMLphp, which .ci/install-counterparts installs.")
    port = free_port()
    campus.give_address(site)
    metadata, receiver = f"{site.url}/sso/saml/school/metadata/", f"{site.url}/sso/saml/school/acs/"
    configure(tmp_path, port, metadata)
    environment = os.environ | {"SIMPLESAMLPHP_CONFIG_DIR": str(tmp_path)}
    counterpart(port, "php", "-S", f"127.0.0.1:{port}", "-t", PAGES, env=environment)
    campus.open_school(
        site,
        SSO="saml",
        SSO_URL=f"http://localhost:{port}/saml2/idp/metadata.php",
        SSO_TRUSTED_DOMAINS="uni.example",
        SSO_KEY_FILE=str(tmp_path / "ours.key"),
        SSO_CERTIFICATE_FILE=str(tmp_path / "ours.crt"),
    )

    def arrive(page, login):
        return at_provider(campus.leave_for_provider(page, site), login)

    ada, answers = new_page(), []
    assert receiver in ada.request.get(metadata).text()
    ada.on("request", lambda request: request.url == receiver and answers.append(request.post_data))
    expect_signed_in(arrive(ada, "ada"), "Ada Student")
    expect_signed_in(arrive(new_page(), "ada"), "Ada Student")
    assert site.value("SELECT COUNT(*) FROM accounts_user WHERE role = 'student'") == 1
    expect_refusal(arrive(new_page(), "nameless"), "no lasting identifier")

    stranger = new_page()
    answer = parse_qs(answers[0])["SAMLResponse"][0]
    altered = b64encode(b64decode(answer).replace(b'Version="2.0"', b'Version="2.0" Consent="urn:x"', 1)).decode()
    for sent, logged in ((answer, "already used"), (altered, "Signature validation failed")):
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        assert stranger.request.post(receiver, data=urlencode({"SAMLResponse": sent}), headers=form).status == 400
        assert logged in site.log
    stranger.goto(f"http://localhost:{port}/saml2/idp/SSOService.php?{urlencode({'spentityid': metadata})}")
    expect_refusal(at_provider(stranger, "ada").locator("html:has(.site-header)"), "could not be checked")
    campus.forgive_statuses(stranger)
