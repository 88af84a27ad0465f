import socket
from types import ModuleType


def SocketPool(radio: object) -> ModuleType:
    return socket
