"""The breadboard's keypad, with no daemon: each mistake that a driver can make has its effect."""

import contextlib
import errno
import os
import select
import struct
import time
from fcntl import ioctl

import breadboard
import pytest
from breadboard import Keypad, probe
from devices import FALLING, INPUT, NO_PULL, OPEN_DRAIN, OUTPUT, PULL_DOWN, PULL_UP, RISING, Line, header
from rig import until

# All of these are pulled down at power-on.
ROWS, COLUMNS = [16, 20, 21], [22, 23, 24]
EDGES = INPUT | PULL_UP | RISING | FALLING
GPIO_V1_GET_LINEEVENT = 0xC030B404


@pytest.fixture(params=["pi3", "pi4", "pi5"])
def computer(request):
    breadboard.send("become", request.param)
    return request.param


@pytest.fixture
def request_lines():
    """Gives each line once its pull has had time to act. An output starts high, or released."""
    with contextlib.ExitStack() as stack:

        def request(offsets, flags):
            lines = [stack.enter_context(Line(offset, flags)) for offset in offsets]
            time.sleep(0.001)
            return lines

        yield request


def wait_us(microseconds):
    end = time.monotonic_ns() + microseconds * 1000
    while time.monotonic_ns() < end:
        pass


def scan(driven, sensed, settle_us=30):
    """The pairs of a driven and a sensed line that seem to be joined."""
    found = set()
    for index, line in enumerate(driven):
        line.set(0)
        # A read lands a write that a Pi 4 has held back.
        line.get()
        wait_us(settle_us)
        found |= {(index, other) for other, each in enumerate(sensed) if not each.get()}
        line.set(1)
    return found


def test_a_careful_scan_finds_each_key_of_8_by_8(computer, request_lines):
    keypad = Keypad.attach(rows=range(4, 12), columns=range(20, 28))
    rows = request_lines(range(4, 12), OPEN_DRAIN | NO_PULL)
    columns = request_lines(range(20, 28), INPUT | PULL_UP)
    for key in [(row, column) for row in range(8) for column in range(8)]:
        keypad.press(*key)
        assert scan(rows, columns) == {key}
        keypad.release(*key)
    assert scan(rows, columns) == set()


@pytest.mark.parametrize(("diodes", "ghosts"), [(False, {(1, 1)}), (True, set())])
def test_three_corners_make_a_ghost_unless_there_are_diodes(request_lines, diodes, ghosts):
    keypad = Keypad.attach(ROWS, COLUMNS, diodes)
    rows, columns = request_lines(ROWS, OPEN_DRAIN | PULL_UP), request_lines(COLUMNS, INPUT | PULL_UP)
    corners = {(0, 0), (0, 1), (1, 0)}
    for key in corners:
        keypad.press(*key)
    assert scan(rows, columns) == corners | ghosts


def test_current_flows_through_a_chain_of_five_keys(request_lines):
    keypad = Keypad.attach(ROWS, COLUMNS)
    rows, columns = request_lines(ROWS, OPEN_DRAIN | PULL_UP), request_lines(COLUMNS, INPUT | PULL_UP)
    for key in [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2)]:
        keypad.press(*key)
    assert len(scan(rows, columns)) == 9


@pytest.mark.parametrize(("diodes", "found"), [(False, {(2, 1)}), (True, set())])
def test_the_columns_can_be_driven_only_without_diodes(request_lines, diodes, found):
    Keypad.attach(ROWS, COLUMNS, diodes).press(1, 2)
    assert scan(request_lines(COLUMNS, OPEN_DRAIN | PULL_UP), request_lines(ROWS, INPUT | PULL_UP)) == found


@pytest.mark.parametrize(
    ("flags", "diodes", "shorts"), [(OUTPUT, False, 2), (OUTPUT, True, 0), (OPEN_DRAIN | PULL_UP, False, 0)]
)
def test_two_keys_of_a_column_short_push_pull_rows(request_lines, flags, diodes, shorts):
    keypad = Keypad.attach(ROWS, COLUMNS, diodes)
    rows, columns = request_lines(ROWS, flags), request_lines(COLUMNS, INPUT | PULL_UP)
    keypad.press(0, 0)
    keypad.press(1, 0)
    assert scan(rows, columns) == {(0, 0), (1, 0)}
    assert keypad.state()["shorts"] == shorts
    keypad.zero()


def test_a_diode_shorts_a_high_column_to_a_low_row(request_lines):
    keypad = Keypad.attach(ROWS, COLUMNS, diodes=True)
    (row,), _ = request_lines(ROWS[:1], OUTPUT), request_lines(COLUMNS[:1], OUTPUT)
    row.set(0)
    keypad.press(0, 0)
    until(lambda: keypad.state()["shorts"] == 1)
    keypad.zero()


def test_a_read_straight_after_a_release_gives_a_false_key(computer, request_lines):
    Keypad.attach(ROWS, COLUMNS).press(0, 0)
    (row,), (column,) = (
        request_lines(ROWS[:1], OPEN_DRAIN | NO_PULL),
        request_lines(COLUMNS[:1], INPUT | PULL_UP),
    )
    for settle_us, level in [(0, 0), (30, 1)]:
        row.set(0)
        row.get()
        row.set(1)
        if settle_us:
            row.get()
            wait_us(settle_us)
        assert column.get() == level


@pytest.mark.parametrize(("settle_us", "found"), [(30, {(0, 0), (1, 0)}), (160, {(0, 0)})])
def test_a_long_cable_needs_a_longer_wait(request_lines, settle_us, found):
    Keypad.attach(ROWS, COLUMNS, rise_ns=150_000).press(0, 0)
    rows, columns = request_lines(ROWS[:2], OPEN_DRAIN | PULL_UP), request_lines(COLUMNS, INPUT | PULL_UP)
    assert scan(rows, columns, settle_us) == found


@pytest.mark.parametrize(
    ("row_pull", "column_pull", "levels"),
    [
        (NO_PULL, NO_PULL, [0, 1]),
        (NO_PULL, PULL_UP, [1, 1]),
        (NO_PULL, PULL_DOWN, [0, 0]),
        # The row keeps the pull-down that it has had since power-on, which is a match for the pull-up.
        (0, PULL_UP, [0, 1]),
    ],
)
def test_an_undriven_net_follows_its_pulls_or_keeps_its_level(request_lines, row_pull, column_pull, levels):
    Keypad.attach(ROWS, COLUMNS).press(0, 0)
    (column,) = request_lines(COLUMNS[:1], INPUT | column_pull)
    for driven in (0, 1):
        with Line(ROWS[0], OUTPUT) as row:
            row.set(driven)
        with Line(ROWS[0], INPUT | row_pull):
            time.sleep(0.001)
            assert column.get() == levels[driven]


def test_the_hosts_own_driving_gives_edges_when_the_level_crosses(computer, request_lines):
    Keypad.attach(ROWS, COLUMNS, rise_ns=150_000).press(0, 0)
    (row,), (column,) = request_lines(ROWS[:1], OPEN_DRAIN | PULL_UP), request_lines(COLUMNS[:1], EDGES)
    while column.edge(0):
        pass
    row_probe, held_before, late = probe("row", ROWS[0]), breadboard.board()["held_writes"], 0
    for level in [0, 1] * 50:
        began = time.monotonic_ns()
        row.set(level)
        interrupted, seen = column.edge()
        crossed = row_probe.state()["changed_ns"]
        assert seen == level and 0 <= interrupted - crossed < 10_000
        assert 0 < crossed - began - 150_000 * level < 80_000
        late += crossed - began - 150_000 * level > 50_000
    assert late == breadboard.board()["held_writes"] - held_before
    assert (late > 0) == (computer == "pi4")


def test_a_line_can_ask_for_one_direction_of_edge(request_lines):
    keypad = Keypad.attach(ROWS, COLUMNS)
    request_lines(ROWS[:1], OUTPUT)[0].set(0)
    (column,) = request_lines(COLUMNS[:1], INPUT | PULL_UP | FALLING)
    keypad.press(0, 0)
    assert column.edge()[1] == 0
    keypad.release(0, 0)
    assert column.edge(0.01) is None and column.get() == 1


def test_a_press_is_an_event_on_uapi_v1(request_lines):
    keypad = Keypad.attach(ROWS, COLUMNS)
    request_lines(ROWS[:1], OUTPUT)[0].set(0)
    pulled_up_input, both_edges, falling_edge = 1 | 1 << 5, 3, 2
    request = bytearray(struct.pack("III32si", COLUMNS[0], pulled_up_input, both_edges, b"test", 0))
    with open(header()) as chip:
        try:
            ioctl(chip, GPIO_V1_GET_LINEEVENT, request)
        except OSError:
            pytest.skip("this kernel has no uAPI v1")
    with open(struct.unpack("i", request[-4:])[0], "rb") as events:
        while select.select([events], [], [], 0.001)[0]:
            os.read(events.fileno(), 16)
        keypad.press(0, 0)
        assert select.select([events], [], [], 1)[0]
        time_ns, kind = struct.unpack_from("QI", os.read(events.fileno(), 16))
    assert kind == falling_edge and 0 <= time_ns - keypad.state()["moved_ns"] < 20_000


@pytest.mark.parametrize("bounce_us", [1000, 5000])
def test_a_key_bounces_for_as_long_as_it_is_told(computer, request_lines, bounce_us):
    keypad = Keypad.attach(ROWS, COLUMNS)
    request_lines(ROWS[:1], OUTPUT)[0].set(0)
    (column,) = request_lines(COLUMNS[:1], EDGES)
    while column.edge(0):
        pass
    for move, level in [(keypad.press, 0), (keypad.release, 1)]:
        before = time.monotonic_ns()
        move(0, 0, bounce_us)
        after = time.monotonic_ns()
        edges = list(iter(lambda: column.edge(0.01), None))
        state = keypad.state()
        assert before < state["moved_ns"] < after and not state["bouncing"]
        assert len(edges) >= 3 and edges[-1][1] == column.get() == level
        assert (edges[-1][0] - state["moved_ns"]) / 1000 == pytest.approx(bounce_us, abs=30)


def test_only_accesses_of_the_keypads_lines_are_counted(request_lines):
    keypad = Keypad.attach(ROWS, COLUMNS)
    row, other = request_lines([ROWS[0], 5], OUTPUT)
    (released_row,) = request_lines(ROWS[1:2], OPEN_DRAIN)
    keypad.zero()
    keypad.press(2, 2)
    other.set(0)
    assert keypad.state()["accesses"] == 0
    row.set(0)
    row.get()
    released_row.set(0)
    assert keypad.state()["accesses"] == 3


def test_wrong_commands_are_refused_and_clear_removes_the_keypad():
    for rows, columns in [([], [5]), (range(9), [20]), ([5], [5]), ([5], [58])]:
        with pytest.raises(OSError, match=os.strerror(errno.EINVAL)):
            Keypad.attach(rows, columns)
    keypad = Keypad.attach(ROWS, COLUMNS)
    for arguments in [(3, 0), (0, 3), (-1, 0), (0, 0, 5001)]:
        with pytest.raises(OSError, match=os.strerror(errno.EINVAL)):
            keypad.press(*arguments)
    keypad.press(0, 0, bounce_us=5000)
    breadboard.send("clear")
    with pytest.raises(OSError, match=os.strerror(errno.ENODEV)):
        keypad.release(0, 0)
