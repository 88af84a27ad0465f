"""Changing a setting of a strip that runs, so that a failure leaves it as it was."""

from micropython import const

from .._settings import Settings

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Owner

    from .._output import Output


def change(output: "Output", name: str, value: object, shown_by: "Owner | None") -> None:
    """A change that matters to the light is shown, if there is someone to show it.

    A new brightness allocates nothing on MicroPython, once the strip has a Shaper. Anything else
    is made beside the old settings, and takes their place when it is whole.
    """
    settings, shaper, brightness = output.settings, output.shaper, output.settings.brightness
    try:
        if name == "brightness" and shaper:
            settings.set(name, value)
        else:
            changed = _copy_of(settings)
            changed.set(name, value)
            output.use(changed, output.shaper_for(changed))
        output.follow_brightness()
        if shown_by is not None and (name != "brightness" or _is_a_step_from(brightness, output)):
            shown_by.show()
    except Exception:
        settings.brightness = brightness
        output.use(settings, shaper)
        raise


def _copy_of(settings: Settings) -> Settings:
    copy = Settings(settings.chip, settings.order, settings.hdr)
    for name, value in settings.__dict__.items():
        setattr(copy, name, value)
    return copy


def _is_a_step_from(brightness: float, output: "Output") -> bool:
    return bool(output.shaper and output.shaper.tells_apart(brightness, output.settings.brightness))
