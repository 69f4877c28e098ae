"""Whom the server of `--web` answers, and its limits."""

import contextlib
import http.client
import json
import re
import signal
import socket
import subprocess
import urllib.request

import pytest
from page_socket import BINARY, TEXT, UPGRADE, PageSocket

import segpanel


@pytest.fixture
def served(machine, panel, serve):
    return serve("--session", "watch", "--web")


def status_of(served, path, **headers):
    with contextlib.closing(http.client.HTTPConnection(*served.address, timeout=30)) as connection:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status


def test_every_request_needs_the_token_and_this_servers_own_host_and_origin(served, serve):
    port = served.address[1]
    for file, headers, status in [("", {}, 200), ("page.js", {}, 200), ("socket", UPGRADE, 101)]:
        for wrong in (
            "/",
            f"/{'0' * 32}/",
            served.path[:-2] + "/",
            served.path[:-1] + "0/",
            f"/x{served.path}",
        ):
            assert status_of(served, wrong + file, **headers) == 403
        for foreign in [
            {"Host": f"example.com:{port}"},
            {"Host": f"localhost.example.com:{port}"},
            {"Host": f"192.0.2.1:{port}"},
            {"Host": ""},
            {"Origin": "http://example.com"},
            {"Origin": "null"},
            {"Origin": f"http://127.0.0.1:{port + 1}"},
        ]:
            assert status_of(served, served.path + file, **headers, **foreign) == 403, foreign
        for own in [{}, {"Origin": f"http://{served.host}"}, {"Host": "localhost:9000"}]:
            assert status_of(served, served.path + file, **headers, **own) == status
    assert serve("--session", "watch", "--web").path != served.path


def test_a_request_is_bounded_and_silent_connections_make_way(served):
    assert status_of(served, served.path, Cookie="x" * 9000) == 431
    with contextlib.ExitStack() as stack:
        silent = [stack.enter_context(socket.create_connection(served.address, 30)) for _ in range(64)]
        assert status_of(served, served.path) == 200
        # It was served only once one of them had been dropped.
        silent[0].setblocking(False)
        assert silent[0].recv(1) == b""


def test_a_bad_command_is_answered_with_its_cause(served, panel):
    with PageSocket(served.url) as browser:
        for command, cause in [
            ("[", "this is no command"),
            ('{"action":"down","panel":"back","name":"S1"}', 'no panel "back"'),
            ('{"action":"down","panel":"front","name":"S9"}', 'unknown key "S9"'),
            ('{"action":"advance","panel":"front","seconds":-1}', "not allowed"),
        ]:
            browser.send(command)
            assert cause in browser.receive("done")
    assert panel.status().pressed == []


def test_a_nul_in_any_name_is_refused_and_the_server_goes_on(served, panel, until):
    with PageSocket(served.url) as browser:
        for action in ("down", "press", "flip"):
            for field, cause in [("name", "unknown"), ("panel", "no panel")]:
                command = {"action": action, "panel": "front", "name": "S1", "on": True, field: "S\0"}
                browser.send(json.dumps(command))
                assert re.search(cause + r'.* "S\\0"', browser.receive("done"))
        browser.send('{"action":"down","panel":"front","name":"S1"}')
        until(lambda: panel.status().pressed == ["S1"])


@pytest.mark.parametrize(
    "frame", [(TEXT, b"x" * 2000), (TEXT, b"\xff"), (BINARY, b"{}")], ids=["long", "not UTF-8", "binary"]
)
def test_a_message_that_cannot_be_read_gets_a_close_frame(served, frame):
    with PageSocket(served.url) as browser:
        browser.receive("panels")
        browser.send_frame(*frame)
        assert browser.receive("close") == (1008, "a command is text of up to 1024 bytes")
    assert status_of(served, served.path) == 200


def test_the_policy_names_the_socket_for_older_safari(served):
    request = urllib.request.Request(served.url, headers={"Host": "localhost:9000"})
    with urllib.request.urlopen(request, timeout=30) as response:
        assert "connect-src 'self' ws://localhost:9000" in response.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("script", "signal_sent", "status", "sentence"),
    [
        ("exit 0", None, 0, "The program has ended without an error."),
        ("exit 3", None, 3, "The program has failed, with exit status 3."),
        ("kill -KILL $$", None, 137, "The program has been killed by SIGKILL."),
        ("echo; exec sleep 600", signal.SIGINT, 130, "The program has been stopped with Ctrl-C."),
    ],
)
def test_a_page_is_told_how_the_program_ended(serve, script, signal_sent, status, sentence):
    served = serve("simulate", "--web", "--", "sh", "-c", f"read -r _; segpanel text bYE; {script}")
    with PageSocket(served.url) as browser:
        browser.receive("panels")
        served.process.stdin.close()
        if signal_sent:
            served.process.stdout.readline()
            served.process.send_signal(signal_sent)
        assert browser.receive("ended").startswith(sentence)
        assert 'text "bYE"' in browser.unread["history"][-1]["lines"][0]
    assert served.process.wait(30) == status


def test_a_browser_that_reads_nothing_holds_up_nobody_and_a_silent_one_loses_its_key(served, panel, until):
    with PageSocket(served.url) as stalled, PageSocket(served.url) as reading:
        stalled.send('{"action":"down","panel":"front","name":"S1"}')
        until(lambda: panel.status().pressed == ["S1"])
        for number in range(1000):
            panel.number(number)
            while f'"Display: {number}"' not in (reading.receive("panels")[0]["svg"] or ""):
                pass
        until(lambda: panel.status().pressed == [])


def test_an_address_that_cannot_be_used_is_named(served):
    for address, cause in [
        (served.host, "cannot listen on 127.0.0.1, port"),
        ("python3", "put -- before a command"),
    ]:
        outcome = subprocess.run(["segpanel", "simulate", "--web", address], capture_output=True, text=True)
        assert outcome.returncode and cause in outcome.stderr and not outcome.stdout


def test_a_simulation_prints_its_address_first_and_ends_with_its_command(serve):
    served = serve("simulate", "--web", "--", "sh", "-c", "echo $SEGPANEL_ADDRESS; read -r _; exit 7")
    with (
        segpanel.connect(address=served.process.stdout.readline().strip()) as panel,
        PageSocket(served.url) as browser,
    ):
        assert browser.receive("panels")[0]["name"] == panel.name
        served.process.stdin.close()
        assert served.process.wait() == 7


def test_a_key_that_two_browsers_have_held_is_pressed_once(served, panel):
    events = panel.events(30)
    with PageSocket(served.url) as first, PageSocket(served.url) as second:
        for action, awaited in (("down", "long-press"), ("up", "released")):
            for browser in (first, second):
                browser.send(f'{{"action":"{action}","panel":"front","name":"S1"}}')
                assert browser.receive("done") is None
            next(event for event in events if event.kind == awaited)
    panel.press("S2")
    assert next(event.key for event in events if event.kind == "pressed") == "S2"
