"""How the page of `--web` is reached, lost and found again, in Chromium and in Firefox."""

import sys

from browsers import PHONE
from relay import Relay


def test_the_page_follows_a_crash_a_reload_and_a_broken_connection(front_page, visit):
    page, machine = visit(front_page.served.url), front_page.machine
    machine.kill(machine.daemon)
    page.reads("#notice", "Lost the panel")
    machine.start_daemon()
    front_page.text("1")
    page.shows("Display: 1")
    page.reads("#notice", "^$")

    machine.config.write_text(machine.config.read_text().replace("door", "lid"))
    front_page.reload()
    page.press("lid")
    page.reads("#history", "lid on")

    # The server ends a connection that sends more than its limit.
    page.run("document.querySelector('[role=switch]').dataset.name = 'x'.repeat(2000)")
    page.press("lid")
    page.reads("#notice", "Lost the connection")
    page.reads("#notice", "^$")
    events = front_page.events(30)
    page.press("S1")
    assert next(event.key for event in events if event.kind == "pressed") == "S1"


def test_an_untouched_page_notices_a_silent_network_and_comes_back(front_page, visit):
    with Relay(front_page.served) as network:
        page = visit(network.url)
        network.go_down()
        front_page.text("1")
        page.reads("#notice", "Lost the connection")
        page.wait(lambda: network.attempts_in_outage)
        network.is_up = True
        page.shows("Display: 1")
        page.reads("#notice", "^$")


def test_a_page_learns_that_another_server_has_its_port(serve, visit):
    first = serve("simulate", "--web")
    page = visit(first.url)
    first.process.kill()
    first.process.wait()
    serve("simulate", "--web", first.host)
    page.reads("#notice", "started anew. Open the new address")


def test_the_page_says_that_the_program_has_failed(serve, visit):
    program = (
        "import segpanel\nwith segpanel.connect() as panel:\n panel.text('Go'); panel.next_event(); 1 / 0"
    )
    page = visit(serve("simulate", "--web", "--", sys.executable, "-c", program).url)
    page.shows("Display: Go")
    page.press("S1")
    page.reads("#notice", "The program has failed, with exit status 1")
    assert "S1 pressed" in page.text("#history")


def test_the_last_slash_is_not_needed_and_a_refusal_can_be_read_on_a_phone(serve, visit):
    served = serve("simulate", "--web")
    page = visit(served.url.removesuffix("/"), PHONE)
    for wrong in (f"http://{served.host}/wrong/", served.url + "wrong"):
        page.driver.get(wrong)
        page.reads("body", "address that segpanel printed")
        # A phone lays a page out 980 pixels wide, and shrinks it, unless the page says otherwise.
        assert page.run("return document.documentElement.scrollWidth") == PHONE.width
        assert page.find("p").value_of_css_property("font-size") == "16px"
