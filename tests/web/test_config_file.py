import json
import ssl
from contextlib import closing
from http.client import HTTPException

import pytest
import trustme

from exporter.profiles.health import WEB_CONFIG_OK
from tests.support.exporter import Page, run, running
from tests.support.programs import wait_for
from tests.web.clients import (
    ask,
    connect,
    fetch,
    guarded,
    hashed,
    login,
    trusting,
    write_config,
    write_identity,
    write_site,
)

TLS = {"cert_file": "tls.crt", "key_file": "tls.key"}
MUTUAL = {**TLS, "client_auth_type": "RequireAndVerifyClientCert", "client_ca_file": "ca.crt"}
REFUSED = (OSError, HTTPException)


@pytest.fixture
def authority(tmp_path):
    authority = write_identity(tmp_path)
    authority.cert_pem.write_to_path(tmp_path / "ca.crt")
    return authority


def test_the_demo_serves_tls_with_a_password_on_every_path(tmp_path, authority):
    users = {"ann": hashed("pä:ss").replace("$2b$", "$2y$"), "long": hashed("x" * 72)}
    headers = {"X-Frame-Options": "deny", "Strict-Transport-Security": "max-age=60", "X-XSS-Protection": ""}
    path = write_config(
        tmp_path, tls_server_config=TLS, basic_auth_users=users, http_server_config={"headers": headers}
    )
    tls = trusting(authority)
    with running("demo", "--web.config.file", path) as demo:
        assert f"https://{demo.address}/metrics" in demo.log()
        assert f"listening on https://{demo.address}" in demo.log()
        good = fetch(demo, headers=login("ann", "pä:ss"), tls=tls)
        assert b"meter_exporter_build_info" in good.body
        assert fetch(demo, headers=login("long", "x" * 100), tls=tls).status == 200
        for path in "/", "/metrics", "/-/healthy", "/-/ready", "/-/reload", "/static/status.css", "/none":
            for method in "GET", "HEAD", "POST":
                refusal = fetch(demo, path, method=method, tls=tls)
                assert (refusal.status, refusal.headers["WWW-Authenticate"][:5]) == (401, "Basic")
        for response in good, refusal:
            assert {name: response.headers.get(name, "") for name in headers} == headers
        token = login("ann", "pä:ss")["Authorization"].split()[1]
        malformed = ["Basic", "Basic !", "Basic é", "Basic YW5u", "Basic /zr/", f"Bearer {token}"]
        wrong = [login("ann", ""), login("ann", "pä:ss\0"), login("bob", "pä:ss"), login("long", "pä:ss")]
        for each in wrong + [{"Authorization": text} for text in malformed]:
            assert fetch(demo, headers=each, tls=tls).status == 401
        with pytest.raises(REFUSED):
            fetch(demo, headers=login("ann", "pä:ss"))
        assert "Traceback" not in demo.log()


def test_only_clients_with_an_allowed_certificate_get_in(tmp_path, authority):
    names = ["prometheus.example", "2001:db8::1", "ops@example.org"]
    with guarded(tmp_path, tls_server_config={**MUTUAL, "client_allowed_sans": names}) as exporter:
        for name in names:
            assert fetch(exporter, tls=trusting(authority, authority.issue_cert(name))).status == 200
        other = authority.issue_cert("other.example", common_name=names[0])
        assert fetch(exporter, tls=trusting(authority, other)).status == 403
        for certificate in None, trustme.CA().issue_cert(names[0]):
            with pytest.raises(REFUSED):
                fetch(exporter, tls=trusting(authority, certificate))


def test_an_optional_certificate_is_still_verified(tmp_path, authority):
    with guarded(tmp_path, tls_server_config={**MUTUAL, "client_auth_type": "VerifyClientCertIfGiven"}) as it:
        assert fetch(it, tls=trusting(authority)).status == 200
        with pytest.raises(REFUSED):
            fetch(it, tls=trusting(authority, trustme.CA().issue_cert("stranger.example")))


def test_versions_ciphers_curves_and_inline_keys_take_effect(tmp_path, authority):
    inline = {"cert": (tmp_path / "tls.crt").read_text(), "key": (tmp_path / "tls.key").read_text()}
    suites = ["TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256"]
    old, one_curve = trusting(authority), trusting(authority)
    old.maximum_version = ssl.TLSVersion.TLSv1_2
    one_curve.set_ecdh_curve("secp384r1")
    with guarded(
        tmp_path, tls_server_config={**inline, "max_version": "TLS12", "cipher_suites": suites}
    ) as it:
        with closing(connect(it, trusting(authority))) as connection:
            assert ask(connection).status == 200
            assert connection.sock.cipher()[:2] == ("ECDHE-ECDSA-CHACHA20-POLY1305", "TLSv1.2")
        write_config(
            tmp_path, tls_server_config={**TLS, "min_version": "TLS13", "curve_preferences": ["X25519"]}
        )
        assert fetch(it, tls=trusting(authority)).status == 200
        for client in old, one_curve:
            with pytest.raises(REFUSED):
                fetch(it, tls=client)


def test_renewed_certificates_serve_the_next_connection(tmp_path, authority):
    client = authority.issue_cert("prometheus.example")
    with guarded(tmp_path, tls_server_config=MUTUAL) as exporter:
        renewed = write_identity(tmp_path)
        with closing(connect(exporter, trusting(renewed, client))) as kept:
            assert not ask(kept).will_close
            # Half way through a renewal, the key does not fit the certificate.
            authority.issue_cert("127.0.0.1").cert_chain_pems[0].write_to_path(tmp_path / "tls.crt")
            assert fetch(exporter, tls=trusting(renewed, client)).status == 200
            assert "is not the certificate's key" in exporter.log()
            write_identity(tmp_path, renewed)
            renewed.cert_pem.write_to_path(tmp_path / "ca.crt")
            assert ask(kept).will_close
        with pytest.raises(REFUSED):
            fetch(exporter, tls=trusting(renewed, client))
        assert fetch(exporter, tls=trusting(renewed, renewed.issue_cert("new.example"))).status == 200


def test_changed_users_count_from_the_next_request(tmp_path):
    with guarded(tmp_path) as exporter, closing(connect(exporter)) as kept:

        def statuses():
            logins = ("ann", "one"), ("ann", "two"), ("bob", "one")
            return [ask(kept, headers=login(*each)).status for each in logins]

        assert statuses() == [200, 200, 200]
        one = hashed("one")
        write_config(tmp_path, basic_auth_users={"ann": one})
        assert statuses() == [200, 401, 401]
        write_config(tmp_path, basic_auth_users={"ann": hashed("two"), "bob": one})
        assert statuses() == [401, 200, 200]
        write_config(tmp_path, basic_auth_users={"bob": one})
        assert statuses() == [401, 401, 200]


def test_turning_tls_on_shuts_out_a_plain_connection(tmp_path, authority):
    with guarded(tmp_path) as exporter, closing(connect(exporter)) as kept:
        assert ask(kept).status == 200
        write_config(tmp_path, tls_server_config=TLS)
        assert ask(kept).status == 403
        assert fetch(exporter, tls=trusting(authority)).status == 200


def test_a_broken_or_weaker_file_never_opens_the_port(tmp_path, authority):
    users, tls = {"ann": hashed("one")}, {**MUTUAL, "client_allowed_sans": ["good.example"]}
    good, other = (trusting(authority, authority.issue_cert(f"{name}.example")) for name in ("good", "other"))
    path = tmp_path / "web.yaml"
    with guarded(tmp_path, tls_server_config=tls, basic_auth_users=users) as exporter:
        breakages = [
            lambda: path.write_text("basic_auth_users: ["),
            lambda: path.write_text(""),
            path.unlink,
            lambda: write_config(tmp_path, tls_server_config=tls),
            lambda: write_config(tmp_path, basic_auth_users=users),
            lambda: write_config(tmp_path, tls_server_config=TLS, basic_auth_users=users),
            lambda: write_config(tmp_path, tls_server_config=MUTUAL, basic_auth_users=users),
        ]
        for count, breakage in enumerate(breakages, 1):
            breakage()
            assert fetch(exporter, tls=good).status == 401
            assert fetch(exporter, headers=login("ann", "one"), tls=other).status == 403
            assert fetch(exporter, headers=login("ann", "one"), tls=good).status == 200
            assert exporter.log().count("the old web config stays in use") == count
        write_config(tmp_path, tls_server_config=tls, basic_auth_users={"bob": users["ann"]})
        assert fetch(exporter, headers=login("bob", "one"), tls=good).status == 200


@pytest.mark.parametrize("command", ["serve", "demo"])
def test_a_bad_file_ends_the_start_with_every_mistake(tmp_path, command):
    (path := tmp_path / "web.yaml").write_text("basic_auth_users:\n  ann: hunter2\ntls_config: {}\n")
    site = ["--config.file", write_site(tmp_path)] if command == "serve" else []
    result = run(command, *site, "--web.config.file", path, "--web.listen-address", "127.0.0.1:0")
    assert result.returncode == 2
    assert result.stderr.splitlines() == [
        f"{path}:2: 'ann': the password is no bcrypt hash; make one with `htpasswd -nBC 10 USER`",
        f"{path}:3: unknown key 'tls_config'; did you mean 'tls_server_config'?",
    ]


def test_a_config_that_protects_nothing_warns(tmp_path):
    (path := tmp_path / "web.yaml").write_text("")
    with running("serve", write_site(tmp_path), "--web.config.file", path, "--log.format=json") as exporter:
        first = json.loads(exporter.log().splitlines()[0])
    assert (first["level"], "neither TLS nor passwords" in first["msg"]) == ("warn", True)


def test_a_refused_config_has_a_gauge_and_shows_on_the_page_without_its_secrets(tmp_path):
    users, ann = {"ann": hashed("right")}, login("ann", "right")

    def gauge():
        return Page(fetch(exporter, headers=ann).body.decode()).value(WEB_CONFIG_OK.name)

    with guarded(tmp_path, basic_auth_users=users) as exporter:
        assert (gauge(), "neither TLS" in exporter.log()) == (1, False)
        write_config(tmp_path, basic_auth_users="bob:hunter2")
        wait_for(lambda: gauge() == 0)
        page = fetch(exporter, "/", ann).body.decode()
        assert ("web.yaml:1: has a mistake" in page, "hunter2" in page) == (True, False)
        write_config(tmp_path)
        assert b"turns off basic_auth_users" in fetch(exporter, "/", ann).body
        write_config(tmp_path, basic_auth_users=users)
        wait_for(lambda: gauge() == 1)
        assert b"was refused" not in fetch(exporter, "/", ann).body
