# Generated from pio/ by `make generate`. Do not edit.

PARALLEL = (
    0x6040,  # out y, 32
    0x0F81,  # jmp y--, gap [15]
    0x8000,  # push noblock
    0x6040,  # out y, 32
    0x0063,  # jmp !y, between_frames
    0x6028,  # out x, 8
    0xA20B,  # mov pins, ~null [2]
    0xA301,  # mov pins, x [3]
    0xA003,  # mov pins, null
    0x0085,  # jmp y--, bit
    0x6060,  # out null, 32
)

SERIAL = (
    0x6040,  # out y, 32
    0x0F81,  # jmp y--, gap [15]
    0x8000,  # push noblock
    0x6040,  # out y, 32
    0x0063,  # jmp !y, between_frames
    0x6021,  # out x, 1
    0xA20B,  # mov pins, ~null [2]
    0xA301,  # mov pins, x [3]
    0xA003,  # mov pins, null
    0x0085,  # jmp y--, bit
    0x6060,  # out null, 32
)
