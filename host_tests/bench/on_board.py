"""The benchmark's stopwatch and its work. It runs on either firmware."""

import gc
import time

if hasattr(time, "ticks_us"):
    now_us = time.ticks_us
else:

    def now_us():
        return time.monotonic_ns() // 1000


def timed(work, *args, before=None, turns=3):
    """The mean time of a call in microseconds, after one call to warm up."""
    total = 0
    for turn in range(turns + 1):
        if before:
            before()
        if turn < 2:
            gc.collect()
        start = now_us()
        work(*args)
        if turn:
            total += now_us() - start
    return total / turns


def timed_once(work):
    gc.collect()
    start = now_us()
    work()
    return now_us() - start


def allocated(work, *args):
    """The bytes that a call takes from the heap, garbage included."""
    work(*args)
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    work(*args)
    after = gc.mem_alloc()
    gc.enable()
    return after - before


def held(make):
    """What `make()` returns, and the bytes that stay in use for it."""
    gc.collect()
    before = gc.mem_alloc()
    made = make()
    gc.collect()
    return made, gc.mem_alloc() - before


def set_each(strip, colour):
    for index in range(len(strip)):
        strip[index] = colour


def show_often(strip, frames):
    for level in range(frames):
        strip[0] = level + 1
        strip.show()
    strip.wait()


def moving_rainbow(strip, frames):
    from tm18xx.effects import rainbow

    for hue in range(frames):
        rainbow(strip, hue + 1)
        strip.show()
    strip.wait()


def feed_all(receiver, pictures):
    for packet in pictures.pop():
        receiver.feed(packet)


def pictures_a_second(strips, pictures):
    """Of a moving rainbow on them all, once it is under way."""
    from tm18xx.effects import rainbow

    for hue in range(-2, pictures):
        if hue == 0:
            start = now_us()
        for strip in strips:
            rainbow(strip, hue)
            strip.show()
    return pictures * 1e6 / (now_us() - start)


def a_frames_body(strip):
    from tm18xx._strip import parts_of

    return parts_of(strip)[1].transport().snapshots[0].bodies[0]
