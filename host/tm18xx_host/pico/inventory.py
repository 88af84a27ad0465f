"""What the official firmwares for a Pico have, whether or not the virtual Pico models it.

Each module, and some classes, with their public names. Where the names are not given, a stand-in
or the host's module is handed over whole. The names are those of the firmwares' sources.
"""

_BUILTINS = """
    ArithmeticError AssertionError AttributeError BaseException EOFError Ellipsis Exception
    GeneratorExit ImportError IndentationError IndexError KeyError KeyboardInterrupt LookupError
    MemoryError NameError NotImplemented NotImplementedError OSError OverflowError RuntimeError
    StopAsyncIteration StopIteration SyntaxError SystemExit TypeError UnicodeError ValueError
    ZeroDivisionError abs all any bin bool bytearray bytes callable chr classmethod compile complex
    delattr dict dir divmod enumerate eval exec filter float frozenset getattr globals hasattr hash
    help hex id input int isinstance issubclass iter len list locals map max memoryview min next
    object oct open ord pow print property range repr reversed round set setattr slice sorted
    staticmethod str sum super tuple type zip"""
_ASYNCIO = """
    CancelledError Event Lock Loop StreamReader StreamWriter Task TimeoutError create_task
    current_task gather get_event_loop new_event_loop open_connection run sleep sleep_ms
    start_server wait_for wait_for_ms"""
_ERRNO = """
    EACCES EADDRINUSE EAGAIN EALREADY EBADF ECONNABORTED ECONNREFUSED ECONNRESET EEXIST EHOSTUNREACH
    EINPROGRESS EINVAL EIO EISDIR ENOBUFS ENODEV ENOENT ENOMEM ENOTCONN EOPNOTSUPP EPERM ETIMEDOUT
    errorcode"""
_MATH = """
    acos asin atan atan2 ceil copysign cos degrees e exp fabs floor fmod frexp isfinite isinf isnan
    ldexp log modf pi pow radians sin sqrt tan trunc"""
_OS = "chdir getcwd listdir mkdir remove rename rmdir sep stat statvfs sync uname unlink urandom"
_SYS = """
    argv byteorder exit implementation maxsize modules path platform stderr stdin stdout version
    version_info"""

_BOTH = {
    **dict.fromkeys(("builtins", "select"), ""),
    "array": "array",
    "binascii": "a2b_base64 b2a_base64 crc32 hexlify unhexlify",
    "collections": "OrderedDict deque namedtuple",
    "gc": "collect disable enable isenabled mem_alloc mem_free",
    "io": "BytesIO IOBase StringIO open",
    "json": "dump dumps load loads",
    "random": "choice getrandbits randint random randrange seed uniform",
    "re": "compile match search sub",
    "struct": "calcsize pack pack_into unpack unpack_from",
}
_MICROPYTHON_WHOLE = "deflate dht ds18x20 neopixel onewire platform vfs"
_CIRCUITPYTHON_WHOLE = """
    __future__ _bleio _pixelmap adafruit_bus_device aesio alarm analogbufio audiobusio audiocore
    audiomixer audiopwmio bitbangio bitmapfilter bitmaptools board busdisplay busio codeop countio
    displayio epaperdisplay fourwire framebufferio getpass gifio i2cdisplaybus i2ctarget
    imagecapture jpegio keypad_demux locale msgpack neopixel_write nvm onewireio paralleldisplaybus
    pulseio rotaryio rtc sdcardio sharpdisplay storage touchio ulab usb_hid usb_midi vectorio
    watchdog"""
# CircuitPython's own builds have these, and a leaner one does not.
EXTRAS = "audiomp3 floppyio fontio qrio rgbmatrix synthio terminalio usb usb_host usb_video"

MODULES = {
    "micropython": {
        **_BOTH,
        **dict.fromkeys(_MICROPYTHON_WHOLE.split(), ""),
        "_thread": "LockType allocate_lock exit get_ident stack_size start_new_thread",
        "asyncio": f"{_ASYNCIO} ThreadSafeFlag",
        "cmath": "cos e exp log log10 phase pi polar rect sin sqrt",
        "errno": _ERRNO,
        "framebuf": """
            FrameBuffer FrameBuffer1 GS2_HMSB GS4_HMSB GS8 MONO_HLSB MONO_HMSB MONO_VLSB MVLSB
            RGB565""",
        "gc": f"{_BOTH['gc']} threshold",
        "hashlib": "md5 sha1 sha256",
        "heapq": "heapify heappop heappush",
        "machine": """
            ADC I2C I2CTarget I2S PWM PWRON_RESET Pin RTC SPI Signal SoftI2C SoftSPI Timer UART
            USBDevice WDT WDT_RESET bitstream bootloader deepsleep dht_readinto disable_irq
            enable_irq freq idle lightsleep mem16 mem32 mem8 reset reset_cause soft_reset
            time_pulse_us unique_id""",
        "math": f"""{_MATH} acosh asinh atanh cosh erf erfc expm1 factorial gamma inf isclose lgamma
            log10 log2 nan sinh tanh tau""",
        "micropython": """
            RingIO alloc_emergency_exception_buf const heap_lock heap_unlock kbd_intr mem_info
            opt_level qstr_info schedule stack_use""",
        "os": f"{_OS} VfsFat VfsLfs2 dupterm dupterm_notify ilistdir mount umount",
        "rp2": """
            DMA Flash PIO PIOASMEmit PIOASMError StateMachine asm_pio asm_pio_encode
            bootsel_button""",
        "sys": f"{_SYS} print_exception ps1 ps2",
        "time": """
            gmtime localtime mktime sleep sleep_ms sleep_us ticks_add ticks_cpu ticks_diff ticks_ms
            ticks_us time time_ns""",
        "uctypes": """
            ARRAY BFINT16 BFINT32 BFINT8 BFUINT16 BFUINT32 BFUINT8 BF_LEN BF_POS BIG_ENDIAN FLOAT32
            FLOAT64 INT INT16 INT32 INT64 INT8 LITTLE_ENDIAN LONG LONGLONG NATIVE PTR SHORT UINT
            UINT16 UINT32 UINT64 UINT8 ULONG ULONGLONG USHORT VOID addressof bytearray_at bytes_at
            sizeof struct""",
    },
    "circuitpython": {
        **_BOTH,
        **dict.fromkeys(_CIRCUITPYTHON_WHOLE.split() + EXTRAS.split(), ""),
        "adafruit_pixelbuf": "PixelBuf",
        "analogio": "AnalogIn AnalogOut",
        "asyncio": _ASYNCIO,  # a library, which has a stand-in all the same
        "atexit": "register unregister",
        "bitops": "bit_transpose",
        "digitalio": "DigitalInOut Direction DriveMode Pull",
        "errno": f"{_ERRNO} ENOSPC EROFS",
        "hashlib": "new",
        "keypad": "Event EventQueue KeyMatrix Keys ShiftRegisterKeys",
        "math": _MATH,
        "memorymap": "AddressRange",
        "microcontroller": """
            Pin Processor ResetReason RunMode cpu cpus delay_us disable_interrupts enable_interrupts
            nvm on_next_reset pin reset watchdog""",
        "micropython": "const",
        "os": f"{_OS} getenv utime",
        "pwmio": "PWMOut",
        "rainbowio": "colorwheel",
        "rp2pio": "StateMachine pins_are_sequential",
        "supervisor": """
            RunReason SafeModeReason get_previous_traceback get_setting reload reset_terminal
            runtime set_next_code_file set_usb_identification status_bar ticks_ms""",
        "sys": _SYS,
        "time": "localtime mktime monotonic monotonic_ns sleep struct_time time",
        "traceback": "format_exception print_exception",
        "usb_cdc": "Serial console data disable enable",
        "warnings": "simplefilter warn",
        "zlib": "decompress",
    },
}
WIFI_MODULES = {
    "micropython": """
        aioble bluetooth cryptolib lwip mip network ntptime requests socket ssl tls urequests
        webrepl websocket""",
    "circuitpython": "cyw43 ipaddress mdns socketpool ssl wifi",
}
BUILTINS = {
    "micropython": _BUILTINS,
    "circuitpython": f"""{_BUILTINS} BrokenPipeError ConnectionError FutureWarning TimeoutError
        Warning""",
}

# Of classes and objects that have a stand-in, the members that it may lack.
MEMBERS = {
    "machine.Pin": """
        ALT ALT_GPCK ALT_I2C ALT_PIO0 ALT_PIO1 ALT_PWM ALT_SIO ALT_SPI ALT_UART ALT_USB OPEN_DRAIN
        board cpu""",
    "framebuf.FrameBuffer": "ellipse poly",
    "rp2.PIO": "IRQ_SM0 IRQ_SM1 IRQ_SM2 IRQ_SM3 irq state_machine",
    "rp2.StateMachine": "exec irq restart tx_fifo",
    "rp2.DMA": "count ctrl irq write",
    "microcontroller.cpu": "reset_reason temperature uid voltage",
    "sys.stdin": "read readline",
    "rp2pio.StateMachine": """
        background_read clear_txstall last_read last_write offset pc pending pending_read reading
        readinto run rxfifo rxstall stop stop_background_read txstall write write_readinto""",
}

ULAB_NUMPY = """
    acos acosh all any arange arctan2 argmax argmin argsort around array asarray asin asinh atan
    atanh bitwise_and bitwise_or bitwise_xor bool ceil clip compress concatenate convolve cos cosh
    cross degrees delete diag diff dot e empty equal exp expm1 eye fft flip float floor frombuffer
    full get_printoptions inf int16 int8 interp isfinite isinf left_shift linalg linspace load
    loadtxt log log10 log2 logspace max maximum mean median min minimum nan ndarray ndinfo nonzero
    not_equal ones pi polyfit polyval radians right_shift roll save savetxt set_printoptions sin
    sinc sinh size sort sqrt std sum tan tanh trace trapz uint16 uint8 vectorize where zeros"""

# Compiled in by the firmware, though no module has them.
DECORATORS = "asm_thumb native viper"
