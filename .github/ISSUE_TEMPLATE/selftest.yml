name: A selftest from a real board
description: The driver has run only under emulation. A pass helps as much as a fail.
title: "selftest: "
body:
  - type: markdown
    attributes:
      value: |
        This needs a board and its USB cable, and no strip or instrument:

        ```sh
        tm18xx install
        tm18xx selftest --chip TM1814 --save selftest.vcd
        ```

        Name your strip's chip if you have one. The file holds the pin's edges, the kind of board, its firmware and its clock.
  - type: textarea
    id: file
    attributes:
      label: The saved file
      description: Zip selftest.vcd, and drop it here. If none was saved, say so.
    validations:
      required: true
  - type: textarea
    id: printed
    attributes:
      label: What selftest and `tm18xx --version` printed
      render: text
    validations:
      required: true
  - type: textarea
    id: strip
    attributes:
      label: The strip, if there is one
      description: Its chip, the level shifter, what `tm18xx identify` said, and whether it lit as it should.
  - type: checkboxes
    id: licence
    attributes:
      label: Using the file
      options:
        - label: It may go into the project's tests, under the MIT licence.
