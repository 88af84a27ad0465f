"""For mypy alone: each firmware's modules are what interfaces.pyi says."""

import interfaces
import stream_interfaces

from tm18xx._circuitpython import buffers as cp_buffers
from tm18xx._circuitpython import canvas as cp_canvas
from tm18xx._circuitpython import commands as cp_commands
from tm18xx._circuitpython import effects as cp_effects
from tm18xx._circuitpython import hdr as cp_hdr
from tm18xx._circuitpython import latest as cp_latest
from tm18xx._circuitpython import lines as cp_lines
from tm18xx._circuitpython import painter as cp_painter
from tm18xx._circuitpython import pixels as cp_pixels
from tm18xx._circuitpython import ports as cp_ports
from tm18xx._circuitpython import render as cp_render
from tm18xx._circuitpython import transport as cp_transport
from tm18xx._circuitpython import udp as cp_udp
from tm18xx._circuitpython import white as cp_white
from tm18xx._micropython import buffers as mp_buffers
from tm18xx._micropython import canvas as mp_canvas
from tm18xx._micropython import commands as mp_commands
from tm18xx._micropython import effects as mp_effects
from tm18xx._micropython import hdr as mp_hdr
from tm18xx._micropython import latest as mp_latest
from tm18xx._micropython import lines as mp_lines
from tm18xx._micropython import painter as mp_painter
from tm18xx._micropython import pixels as mp_pixels
from tm18xx._micropython import ports as mp_ports
from tm18xx._micropython import render as mp_render
from tm18xx._micropython import transport as mp_transport
from tm18xx._micropython import udp as mp_udp
from tm18xx._micropython import white as mp_white


def circuitpython() -> tuple[
    interfaces.LatestModule,
    stream_interfaces.BuffersModule,
    interfaces.CanvasModule,
    interfaces.CommandsModule,
    interfaces.EffectsModule,
    interfaces.HdrModule[cp_hdr.Table],
    interfaces.LinesModule,
    interfaces.PainterModule,
    interfaces.PixelsModule[cp_pixels.PixelBuf],
    stream_interfaces.PortsModule,
    interfaces.RenderModule,
    interfaces.TransportModule,
    stream_interfaces.UdpModule,
    interfaces.WhiteModule,
    type[interfaces.PixelBuf],
]:
    return (
        cp_latest,
        cp_buffers,
        cp_canvas,
        cp_commands,
        cp_effects,
        cp_hdr,
        cp_lines,
        cp_painter,
        cp_pixels,
        cp_ports,
        cp_render,
        cp_transport,
        cp_udp,
        cp_white,
        cp_pixels.PixelBuf,
    )


def micropython() -> tuple[
    interfaces.LatestModule,
    stream_interfaces.BuffersModule,
    interfaces.CanvasModule,
    interfaces.CommandsModule,
    interfaces.EffectsModule,
    interfaces.HdrModule[mp_hdr.Table],
    interfaces.LinesModule,
    interfaces.PainterModule,
    interfaces.PixelsModule[mp_pixels.PixelBuf],
    stream_interfaces.PortsModule,
    interfaces.RenderModule,
    interfaces.TransportModule,
    stream_interfaces.UdpModule,
    interfaces.WhiteModule,
    type[interfaces.PixelBuf],
]:
    return (
        mp_latest,
        mp_buffers,
        mp_canvas,
        mp_commands,
        mp_effects,
        mp_hdr,
        mp_lines,
        mp_painter,
        mp_pixels,
        mp_ports,
        mp_render,
        mp_transport,
        mp_udp,
        mp_white,
        mp_pixels.PixelBuf,
    )
