"""A rainbow beside another task. On CircuitPython, first `circup install asyncio`."""

import asyncio

from tm18xx import TM1804, effects

strip = TM1804(0, 60, hdr=True)
strip.brightness = 0.5


async def animate() -> None:
    hue = 0
    while True:
        effects.rainbow(strip, hue)
        while strip.busy:  # once this is False, show() has nothing to wait for
            await asyncio.sleep(0)
        strip.show()
        hue += 2
        await asyncio.sleep(0.02)


async def report() -> None:
    while True:
        await asyncio.sleep(1)
        print("about %d mA" % strip.estimated_ma)


async def main() -> None:
    await asyncio.gather(animate(), report())


asyncio.run(main())
