"""A network between a browser and the page's server, which can go without closing anything."""

import asyncio
import threading


class Relay:
    def __init__(self, served):
        self.target, self.is_up = served.address, True
        self.outages = self.attempts_in_outage = 0
        self.loop = asyncio.new_event_loop()
        self.writers = []
        self.server = self.loop.run_until_complete(asyncio.start_server(self.serve, "127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.server.sockets[0].getsockname()[1]}{served.path}"
        self.thread = threading.Thread(target=self.loop.run_forever)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        asyncio.run_coroutine_threadsafe(self.close(), self.loop).result(30)
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()
        self.loop.close()

    def go_down(self):
        """The sockets that are open, and whatever is asked for until `is_up` is set, stay silent for good."""
        self.is_up = False
        self.outages += 1

    async def serve(self, from_browser, to_browser):
        self.writers.append(to_browser)
        request = await from_browser.read(65536)
        if not self.is_up:
            self.attempts_in_outage += bool(request)
            return
        from_server, to_server = await asyncio.open_connection(*self.target)
        self.writers.append(to_server)
        if b"Upgrade: websocket" not in request:
            # So that each request has a connection of its own.
            request = request.replace(b"keep-alive", b"close")
        to_server.write(request)
        await asyncio.gather(self.copy(from_browser, to_server), self.copy(from_server, to_browser))

    async def copy(self, reader, writer):
        outages = self.outages
        while (data := await reader.read(65536)) and outages == self.outages:
            writer.write(data)
        if outages == self.outages:
            writer.close()

    async def close(self):
        self.server.close()
        for writer in self.writers:
            writer.close()
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()}, return_exceptions=True)
