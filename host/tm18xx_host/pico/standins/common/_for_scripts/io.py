import io

from tm18xx_host.pico.standins import current

BytesIO, IOBase, StringIO = io.BytesIO, io.IOBase, io.StringIO
open = current().importer.builtins["open"]
