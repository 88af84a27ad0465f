from tm18xx_host.pico.standins import current

addressof = current().memory.address_of
