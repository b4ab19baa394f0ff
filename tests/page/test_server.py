"""The guards and the messages, against our own server on loopback."""

import http.client
import json
import os
import re
import signal
import socket
import sys

import pytest

from fbcompile.page.serve import _listening

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
posix = pytest.mark.skipif(os.name != "posix", reason="Windows cannot send a process a signal")


def ask(server, path, method="GET", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=90)
    connection.request(method, path, headers=headers)
    response = connection.getresponse()
    response.text = response.read().decode()
    connection.close()
    return response


def test_everything_needs_the_token(server):
    page = ask(server, server.root)
    parts = re.findall(r'(?:src|href)="((?!data:|#)[^"]+)"', page.text)
    assert {"static/page.js", "static/page.css"} < set(parts)
    wrong = server.root[:-2] + "~/"
    for part in ("", *parts):
        assert ask(server, server.root + part).status == 200, part
        for root in ("/", wrong, server.root[:-1] + "x/", "/%C3%A9/", "//"):
            assert ask(server, root + part).status == 403
    assert ask(server, "/session/1/dynamic_route/file?name=graph.json").status == 403
    assert ask(server, server.root[:-1]).getheader("Location") == server.root
    assert len(server.root) > 30


def test_no_other_file_is_served_and_nothing_can_be_posted(server):
    for path in ("static/../app.py", "static/%2e%2e/app.py", server.file.name, "__shared/shiny.js"):
        assert ask(server, server.root + path).status == 404
    assert ask(server, f"{server.root}session/1/upload/1", "POST").status == 403


def test_host_and_origin_are_checked(server):
    own = f"127.0.0.1:{server.port}"
    assert ask(server, server.root, Host=f"localhost:{server.port}").status == 200
    for host in (f"elsewhere.invalid:{server.port}", "127.0.0.1:1", "127.0.0.1", f"{own}.invalid"):
        assert ask(server, server.root, Host=host).status == 403
    for origin in ("http://elsewhere.invalid", "null", "http://127.0.0.1:1", f"https://{own}"):
        assert ask(server, server.root, Origin=origin).status == 403


def test_websockets_are_guarded_too(server):
    own, path = f"http://127.0.0.1:{server.port}", f"{server.root}websocket/"
    assert ask(server, path, Origin=own, **UPGRADE).status == 101
    assert ask(server, "/websocket/", Origin=own, **UPGRADE).status == 403
    assert ask(server, path, **UPGRADE).status == 403
    assert ask(server, path, Origin="http://elsewhere.invalid", **UPGRADE).status == 403
    rebound = {"Origin": "http://elsewhere.invalid", "Host": "elsewhere.invalid"}
    assert ask(server, path, **rebound, **UPGRADE).status == 403


def test_the_browser_is_told_to_ask_no_one_else_and_to_keep_nothing(server):
    page = ask(server, server.root)
    policy = dict(
        rule.split(None, 1) for rule in page.getheader("Content-Security-Policy").split(";")
    )
    assert (policy["default-src"], policy["script-src"]) == ("'none'", "'self'")
    assert policy["connect-src"] == f"ws://127.0.0.1:{server.port} ws://localhost:{server.port}"
    assert page.getheader("Cache-Control") == "no-store"
    assert "Type II diabetes trial, Procedure 1\nalpha" not in page.text


def test_it_listens_on_loopback_alone():
    with _listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_a_taken_port_or_a_missing_file_is_a_plain_error(cli, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("edit", "--no-browser", "--port", taken.getsockname()[1])
    assert (outcome.code, outcome.out) == (2, "")
    assert "is in use" in outcome.err
    assert "--port" in outcome.err
    assert "no port 70000" in cli("edit", "--port", 70000).err
    assert "no such file" in cli("edit", tmp_path / "absent.yaml").err


@posix
def test_ctrl_c_and_a_missing_browser_get_plain_messages(start, server):
    """Whatever the environment asks of Shiny, its tools for developers stay off."""
    asked = {"SHINY_DEV_MODE": "1", "SHINY_TESTMODE": "1", "SHINY_AUTORELOAD_PORT": "1"}
    nowhere = dict.fromkeys(("BROWSER", "DISPLAY", "WAYLAND_DISPLAY", "TERM", "PATH"), "")
    options = ["--no-browser"] * (sys.platform == "darwin")  # Which always finds one.
    own = start(options=options, **asked, **nowhere)
    page = ask(own, own.root).text
    assert not re.search("DEV_MODE|autoreload", page)
    assert own.root != server.root
    assert "Ctrl-C stops it" in own.process.stderr.readline()
    assert options or "No browser could be opened" in own.process.stderr.readline()
    assert own.stop(signal.SIGINT) == (0, "The page has stopped.\n")
    assert list(own.scratch.iterdir()) == []


def test_json_gives_the_address(cli, monkeypatch):
    monkeypatch.setattr("fbcompile.page.serve.serve", lambda *given: given[3]("http://address"))
    assert json.loads(cli("edit", "--json").out) == {"address": "http://address"}
