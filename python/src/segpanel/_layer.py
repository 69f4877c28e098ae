"""A layer: one program's content and key grabs, over the panel's own."""

from typing import Self

from ._layer_target import LayerTarget
from ._panel_or_layer import PanelOrLayer
from ._request import Call
from ._types import Keys


class Layer(PanelOrLayer):
    """Covers the panel's own content, and lower layers, for the length of a `with`. Made by `layer`."""

    _target: LayerTarget

    async def __aenter__(self) -> Self:
        await self._target.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._target.close()

    async def visible(self) -> bool:
        """A property, but under asyncio a method.

        Returns whether any of this layer's content is shown.
        Raises `InvalidArgument` outside the `with`, or `Unavailable`.
        """
        return await self._target.is_visible()

    async def pressed(self) -> list[str]:
        """A property, but under asyncio a method.

        Returns those of the keys that this layer has grabbed that are down.
        Raises `InvalidArgument` outside the `with`, or `Unavailable`.
        """
        return await self._target.keys_down()

    async def grab_keys(self, keys: Keys = True) -> None:
        """Takes every key, or those named, in place of any that this layer had.

        Raises `InvalidArgument` for an unknown key, `NotSupported` without keys, or `Unavailable`.
        """
        await self._target.grab_keys(keys)

    async def ungrab_keys(self) -> None:
        """Gives the keys back.

        Raises `InvalidArgument` outside the `with`, or `Unavailable`.
        """
        await self._target.grab_keys(False)

    async def keep_awake(self, keep: bool = True) -> None:
        """Keeps the panel from dimming and sleeping for as long as this layer lasts.

        Raises `InvalidArgument` outside the `with`, `NoResponse` or `Unavailable`.
        """
        await self._target.call_for_value(Call("Layer", "KeepAwake", "b", (bool(keep),)))
