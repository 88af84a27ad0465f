"""Up to MicroPython 1.26, a soft reset frees DMA channels and leaves them running."""

from machine import mem32

from . import claims


def stop_leftovers(sm: int) -> None:
    """Stop what feeds `sm`, or another state machine that was this driver's before the reset."""
    dreqs = [
        claims.tx_dreq(other)
        for other in range(claims.machines())
        if other == sm
        or mem32[claims.register(other, claims.SHIFTCTRL)] == claims.OURS
        and not claims.running(other)
    ]
    # A channel is known by the FIFO that paces it. Its WRITE_ADDR would not do: in mid-transfer
    # that can read as the FIFO of the state machine before (RP2040-E12).
    controls = map(claims.control, range(16 if claims.is_rp2350() else 12))
    claims.stop_channels(
        [at for at, ctrl in enumerate(controls) if ctrl["enable"] and ctrl["treq_sel"] in dreqs]
    )
