from tm18xx_host.pico.standins import current

data = current().usb
