"""Each kind of knob, turned slowly, with a rest at each detent."""

import itertools
import random
import time

import pytest
from breadboard import Chip, move_button, turn_knob
from rig import table
from wiring import KNOB, OK_BUTTON, TWO_WIRE

DETENTS = 60


def serve_knob(serve, edges, closed_at_rest):
    for line in closed_at_rest:
        move_button(line, "ground")
    Chip.attach("front", "vk1640", **TWO_WIRE)
    knobs = f"[{{ a = {KNOB[0]}, b = {KNOB[1]}, edges = {edges} }}]"
    serve(table("front", chip="vk1640", knobs=knobs, keys=f'{{ ok = "GPIO{OK_BUTTON}" }}', **TWO_WIRE))


def turn_and_rest(edges, seconds=0.6):
    turn_knob(*KNOB, edges, 100, bounce_us=2000)
    time.sleep(seconds)


def presses_until_ok(client):
    """Presses `ok`, so that what is missing is known without a wait."""
    move_button(OK_BUTTON, "ground")
    presses = (key for _, what, key in client.events() if what == "down")
    return list(itertools.takewhile(lambda key: key != "ok", presses))


@pytest.mark.parametrize(("direction", "key"), [(1, "up"), (-1, "down")])
@pytest.mark.parametrize("edges", [4, 2])
def test_a_knob_whose_detents_lie_on_an_edge_of_b_loses_none(serve, client, edges, direction, key):
    serve_knob(serve, edges, ())
    # With both contacts open, the other side of B's edge is one edge anticlockwise.
    sides = [0, *random.Random(1).choices([0, -1], k=DETENTS)]
    for detent, (before, after) in enumerate(itertools.pairwise(sides)):
        # The daemon takes the longest rest for a detent, so ever longer rests are the hardest.
        turn_and_rest(direction * edges + after - before, seconds=0.6 + 0.01 * detent)
    presses = presses_until_ok(client)
    assert (len(presses), set(presses)) == (DETENTS, {key})


@pytest.mark.parametrize(("edges", "closed_at_rest"), [(4, ()), (4, KNOB), (2, ()), (2, KNOB[:1]), (1, ())])
def test_the_other_kinds_lose_none(serve, client, edges, closed_at_rest):
    serve_knob(serve, edges, closed_at_rest)
    for direction in [1] * 10 + [-1] * 10:
        turn_and_rest(direction * edges)
    assert presses_until_ok(client) == ["up"] * 10 + ["down"] * 10


@pytest.mark.parametrize("edges", [4, 2])
def test_a_nudge_either_way_gives_nothing(serve, client, edges):
    serve_knob(serve, edges, ())
    for nudge, direction in itertools.product(range(1, edges), [1, -1]):
        turn_and_rest(direction * nudge, seconds=0.15)
        turn_and_rest(-direction * nudge)
    assert presses_until_ok(client) == []
