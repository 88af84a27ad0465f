"""Wi-Fi whose address is the host's loopback."""

from types import SimpleNamespace

from tm18xx_host.pico.standins import current

if current().board.wifi is None:
    raise ImportError(f"a {current().board.name} has no Wi-Fi: try --board pico_w")

PowerManagement = SimpleNamespace(NONE=0, MIN=1, MAX=2)
radio = SimpleNamespace(
    connect=lambda ssid, password="", **options: None,
    connected=True,
    ipv4_address="127.0.0.1",
    ipv4_address_ap=None,
    power_management=PowerManagement.MIN,
)
