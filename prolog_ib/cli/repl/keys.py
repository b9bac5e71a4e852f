"""Single key presses, read without a prompt."""

from __future__ import annotations

import asyncio

from prompt_toolkit.input import Input
from prompt_toolkit.input.typeahead import get_typeahead, store_typeahead
from prompt_toolkit.key_binding import KeyPress
from prompt_toolkit.keys import Keys

_ESCAPE_SECONDS = 0.1  # an Escape that nothing follows for this long is the key itself


def read_key(keyboard: Input) -> str:
    """The next key, as prompt_toolkit names it. The keyboard must be in raw mode."""
    presses = get_typeahead(keyboard)  # typed, or pasted, while the last prompt was still up
    while not (presses := [press for press in presses if press.key != Keys.CPRResponse]):
        presses = asyncio.run(_presses(keyboard))
    store_typeahead(keyboard, presses[1:])
    return presses[0].key


async def _presses(keyboard: Input) -> list[KeyPress]:
    ready = asyncio.Event()
    with keyboard.attach(ready.set):
        await ready.wait()
    presses = keyboard.read_keys()
    if keyboard.closed:
        return [KeyPress(Keys.ControlD)]
    if not presses:
        await asyncio.sleep(_ESCAPE_SECONDS)
    return presses or keyboard.read_keys() or keyboard.flush_keys()
