// An RP2350 on rp2350js whose time is counted in system clocks, with a record of its pins.
//
// rp2350js's own loop stays at 125 MHz and moves the time once an instruction. Here the clock
// follows PLL_SYS, the timers follow the clock, and each PIO step has a clock of its own.

import { GPIOPinState, RP2350, USBCDC } from 'rp2350js';
import { correctedCore, greetForCore1, keepDmaControlBits, showForcedPins } from './corrections.js';

const PLL_SYS = 0x40050, POST_DIVIDERS = 0x0c;
const USB_SLICE_NS = 100_000;

export class Chip {
  connected = false;
  toSend = [];
  received = [];
  changes = []; // [pin, level or null when it floats, ns]
  #clocks = 0; // since the last change of the system clock
  #epoch = 0; // the time of that change

  constructor(flash) {
    const mcu = (this.mcu = new RP2350({ coreArch: 'arm' }));
    const silent = () => {};
    mcu.logger = { debug: silent, info: silent, warn: silent, error: silent };
    mcu.flash.set(flash);
    mcu.reset();
    keepDmaControlBits(mcu);
    greetForCore1(mcu);
    showForcedPins(mcu);
    this.execute = correctedCore(mcu);
    this.#followPll();
    this.cdc = new USBCDC(mcu.usbCtrl);
    this.cdc.onDeviceConnected = () => (this.connected = true);
    this.cdc.onSerialData = (data) => this.received.push(...data);
    mcu.gpio.forEach((pin, number) =>
      pin.addListener((state) => {
        this.changes.push([number, state <= GPIOPinState.High ? state : null, this.now]);
      }),
    );
  }

  get now() {
    return this.#epoch + (this.#clocks * 1e9) / this.mcu.clkSys;
  }

  #followPll() {
    const pll = this.mcu.peripherals[PLL_SYS];
    const write = pll.writeUint32.bind(pll);
    pll.writeUint32 = (offset, value) => {
      write(offset, value);
      if (offset === POST_DIVIDERS) { // the SDK writes them last
        [this.#epoch, this.#clocks] = [this.now, 0];
        this.mcu.clkSys = pll.foutpostdiv;
      }
    };
  }

  run(ns) {
    const end = this.now + ns, fifo = this.cdc.txFIFO;
    while (this.now < end) {
      for (const byte of this.toSend.splice(0, fifo.size - fifo.itemCount)) {
        this.cdc.sendSerialByte(byte);
      }
      this.#runUntil(Math.min(end, this.now + USB_SLICE_NS));
    }
  }

  #runUntil(end) {
    const { clock, core: [core], pio: [pio0, pio1, pio2] } = this.mcu;
    while (clock.nanos < end) {
      if (core.waiting && this.#skipSleep(end)) continue;
      const clocks = core.waiting ? 4 : this.execute();
      if (pio0.machinesRunning | pio1.machinesRunning | pio2.machinesRunning) {
        for (let i = 0; i < clocks; i++) {
          this.#clocks++;
          pio0.step();
          pio1.step();
          pio2.step();
        }
      } else {
        this.#clocks += clocks;
      }
      clock.tick(this.now - clock.nanos);
    }
  }

  /** While the core sleeps and every state machine is stalled, nothing happens until an alarm. */
  #skipSleep(end) {
    const { clock, pio, clkSys } = this.mcu;
    for (const block of pio) {
      for (const machine of block.machines) if (machine.enabled && !machine.waiting) return false;
    }
    const until = Math.min(end, clock.nextAlarm?.nanos ?? end);
    this.#clocks += Math.max(1, Math.ceil(((until - clock.nanos) * clkSys) / 1e9));
    clock.tick(this.now - clock.nanos);
    return true;
  }
}
