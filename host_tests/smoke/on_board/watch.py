"""Runs on the board: plays a script as it is, until its strips have been shown a few times."""

import time

import tm18xx


class Enough(BaseException):
    pass


def play(source, shows, names):
    """Returns each strip's chip, pin, options and the frames in its loop. All end deinitialised."""
    strips, facts, left = [], [], [shows]

    def watched(name, chip):
        class Watched(chip):
            def __init__(self, pin, n, **options):
                super().__init__(pin, n, **options)
                strips.append(self)
                facts.append((name, pin, options, getattr(self, "dither_frames", 1)))
                print("made a strip")

            def show(self):
                super().show()
                self.wait()
                loop = getattr(self, "dither_frames", 1)
                if loop > 1:  # all of it, however fast the script is
                    time.sleep((loop + 1) * self.frame_us / 1e6)
                left[0] -= 1
                if left[0] == 0:
                    raise Enough

        return Watched

    chips = {name: getattr(tm18xx, name) for name in names}
    try:
        for name, chip in chips.items():
            setattr(tm18xx, name, watched(name, chip))
        exec(source, {"__name__": "__main__"})
    except Enough:
        pass
    finally:
        for name, chip in chips.items():
            setattr(tm18xx, name, chip)
        for strip in strips:
            strip.deinit()
    return facts
