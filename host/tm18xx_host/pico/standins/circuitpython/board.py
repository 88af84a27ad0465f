from tm18xx_host.pico.standins import current

_pico = current()
_pins = vars(_pico.importer.load("microcontroller").pin)
_names = {f"GP{number}": number for number in range(_pico.board.gpios)} | _pico.board.names

globals().update({name: _pins[f"GPIO{number}"] for name, number in _names.items()})
