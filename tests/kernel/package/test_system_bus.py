"""The policy and the limits of the system bus, whichever program provides it."""

import subprocess

from checks import after_scans, run, shows
from installed import MEMBER, STRANGER, unit
from page_socket import PageSocket
from rig import until

# Prints the first key that it heard before its input closed. With the argument "grab", it grabs them all.
LISTENER = """
import sys
from rig import Client
client = Client("SYSTEM")
client.listen()
if "grab" in sys.argv:
    client.call(client.call("front", "Panel.AcquireLayer", "i", 1), "Layer.GrabKeys", "as", [])
print("listening", flush=True)
sys.stdin.read()
try:
    print(client.signal(timeout=1).body[0])
except TimeoutError:
    print("nothing")
"""
# Calls by either name of the daemon, with and without the interface.
READER = """
from jeepney import DBusAddress, HeaderFields, new_method_call
from jeepney.bus_messages import message_bus
from jeepney.io.blocking import open_dbus_connection
bus = open_dbus_connection("SYSTEM")
owner = bus.send_and_get_reply(message_bus.GetNameOwner("io.segpanel1")).body[0]
for name in ("io.segpanel1", owner):
    for interface in ("io.segpanel1.History", None):
        address = DBusAddress("/io/segpanel1/panels/front", name, interface)
        reply = bus.send_and_get_reply(new_method_call(address, "GetHistory", "tdu", (0, 0, 0)))
        error = reply.header.fields.get(HeaderFields.error_name, "")
        print("read" if "S1 pressed" in str(reply.body) else error.rpartition(".")[2])
"""
FLOOD = "env DBUS_SESSION_BUS_ADDRESS=unix:path=/run/dbus/system_bus_socket python3 -m flood front"


def start(user, *command):
    return subprocess.Popen(
        [*user.split(), *command], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )


def listen(user, *arguments):
    listener = start(user, "python3", "-c", LISTENER, *arguments)
    assert listener.stdout.readline() == "listening\n"
    return listener


def heard(listener):
    return listener.communicate()[0].strip()


def press_s1(chip):
    chip.keys("01000000")
    after_scans(chip, 10)


def test_a_member_can_write_and_a_stranger_cannot(front):
    run(f"{MEMBER} segpanel -p front text 7")
    assert "usermod -aG segpanel" in run(f"{STRANGER} segpanel -p front text 8", check=False)
    reply = run("busctl call org.freedesktop.DBus / org.freedesktop.DBus GetNameOwner s io.segpanel1")
    owner = reply.split('"')[1]
    direct = f"{STRANGER} busctl call {owner} /io/segpanel1/panels/front io.segpanel1.Display SetText s 8"
    assert "denied" in run(direct, check=False)
    assert "Permission denied" in run(f"{STRANGER} ls /run/segpanel", check=False)
    assert shows(front, "07")


def test_a_member_hears_a_key_and_a_stranger_does_not(front):
    member = listen(MEMBER)
    stranger = listen(STRANGER)
    press_s1(front)
    assert heard(member) == "S1"
    assert heard(stranger) == "nothing"


def test_a_grabbed_key_reaches_the_layers_owner_and_no_other_member(front):
    run("id colleague || useradd -G segpanel colleague")
    owner = listen(MEMBER, "grab")
    colleague = listen("runuser -u colleague --")
    press_s1(front)
    assert heard(colleague) == "nothing"
    assert heard(owner) == "S1"


def test_a_flood_as_deep_as_the_bus_allows_is_answered_and_loses_no_key(front):
    listener = listen(MEMBER)
    with start(MEMBER, *FLOOD.split(), "3000", "128") as flood:
        until(lambda: front.state()["ram"].startswith(("5b", "6d")))
        front.keys("01000000")
    assert flood.returncode == 0
    assert shows(front, "79 00 54 00 5E")
    assert heard(listener) == "S1"


def test_a_member_who_reads_no_replies_does_not_cost_the_daemon_its_connection(front):
    daemon = unit("MainPID")
    with start(MEMBER, *FLOOD.split(), "20000", "0") as flood:
        # The bus may drop the sender before it has sent them all.
        flood.stdout.readline()
        until(lambda: run("segpanel -p timer text 7", check=False) == "", 60)
        assert front.state()["ram"].startswith(("5b", "6d", "79"))
    run(f"{MEMBER} segpanel -p front text 7")
    assert shows(front, "07")
    assert unit("MainPID") == daemon


def test_only_root_reads_the_history_however_the_call_is_spelled(front):
    press_s1(front)
    run(f"{MEMBER} sh -c 'segpanel -p front text 7; exit'")
    history = run("segpanel -p front history")
    assert "S1 pressed" in history and 'text "7"  [segpanel in sh]' in history
    assert run(f"python3 -c '{READER}'").split() == ["read"] * 4
    for user in (MEMBER, STRANGER):
        assert run(f"{user} python3 -c '{READER}'").split() == ["AccessDenied"] * 4
    assert "only root may read the history" in run(f"{MEMBER} segpanel history", check=False)
    for other_way in ("status --json", "snapshot"):
        assert "S1 pressed" not in run(f"{MEMBER} segpanel -p front {other_way}")


def test_a_members_page_shows_a_real_panel_but_neither_its_history_nor_buttons(front):
    with start(MEMBER, "segpanel", "-p", "front", "watch", "--web") as server:
        try:
            with PageSocket(server.stdout.readline().strip()) as page:
                [panel] = page.receive("panels")
                assert "Display: 1" in panel["svg"] and "data-action" not in panel["svg"]
                assert "only root" in until(lambda: page.receive("history").get("unavailable"))
                page.send('{"action":"down","panel":"front","name":"S1"}')
                assert page.receive("done") == "this panel is not simulated"
        finally:
            run("pkill -x segpanel")
