// Where rp2350js 2.0.1 is not an RP2350, corrected on a running instance. Time is in chip.js.

import { conditionPassed } from 'rp2350js';
import { advanceItState } from './node_modules/rp2350js/dist/esm/cortex-m33/execute-thumb16.js';

const DMA_CTRL_ALIASES = [0x0c, 0x10, 0x20, 0x30];
const BSWAP_AND_SNIFF = 3 << 24;
const PSM = 0x40018, FRCE_OFF = 0x04, PROC1 = 1 << 24;
const ROM_TABLE = 0x14, ARM_SECURE = 4;

/** A channel's CTRL keeps only 24 bits, and so loses BSWAP. */
export function keepDmaControlBits(chip) {
  for (const channel of chip.dma.channels) {
    const write = channel.writeUint32.bind(channel);
    channel.writeUint32 = (offset, value) => {
      if (DMA_CTRL_ALIASES.includes(offset)) {
        channel.ctrl = (channel.ctrl & ~BSWAP_AND_SNIFF) | (value & BSWAP_AND_SNIFF);
      }
      write(offset, value);
    };
  }
}

/** A soft reset restarts core 1 and waits for its greeting. Core 1 is never run, so greet for it. */
export function greetForCore1(chip) {
  const psm = chip.peripherals[PSM];
  const write = psm.writeUint32.bind(psm);
  psm.writeUint32 = (offset, value) => {
    if (offset !== FRCE_OFF) return write(offset, value);
    if (psm.frceOff & PROC1 && !(value & PROC1)) chip.sio.sioCore[0].rxFIFO.push(0);
    psm.frceOff = value;
  };
}

/** An instruction forced on a stopped state machine moves its pins only once that runs again. */
export function showForcedPins(chip) {
  for (const pio of chip.pio) {
    const write = pio.writeUint32.bind(pio);
    pio.writeUint32 = (offset, value) => {
      write(offset, value);
      pio.checkChangedPins();
    };
  }
}

/** An entry of the ROM's table is a name, flags, and a halfword for each flag. */
function romFunction(chip, name) {
  const ones = (bits) => bits.toString(2).replaceAll('0', '').length;
  const wanted = name.charCodeAt(0) | (name.charCodeAt(1) << 8);
  for (let at = chip.readUint16(ROM_TABLE); chip.readUint16(at); ) {
    const flags = chip.readUint16(at + 2);
    if (chip.readUint16(at) === wanted && flags & ARM_SECURE) {
      return chip.readUint16(at + 4 + 2 * ones(flags & (ARM_SECURE - 1))) & ~1;
    }
    at += 4 + 2 * ones(flags);
  }
  throw new Error(`the boot ROM has no function ${name}`);
}

function nearestEven(value) {
  const up = Math.round(value);
  return up - value === 0.5 && up % 2 ? up - 1 : up;
}
const nearestAway = (value) => Math.sign(value) * Math.round(Math.abs(value));
const DIRECTED = [nearestAway, nearestEven, Math.ceil, Math.floor];

/** How a VRINT rounds, or null for another instruction. The firmware leaves FPSCR at nearest. */
function vrintRounding(first, second) {
  if ((second & 0x0f50) !== 0x0a40) return null;
  if ((first & 0xffbc) === 0xfeb8) return DIRECTED[first & 3];
  if ((first & 0xffbf) === 0xeeb6) return second & 0x80 ? Math.trunc : nearestEven;
  return (first & 0xffbf) === 0xeeb7 && !(second & 0x80) ? nearestEven : null;
}

/** A function that runs one instruction on core 0, and returns its clocks. */
export function correctedCore(chip) {
  const core = chip.core[0], regs = core.regs, r = regs.r;
  const erase = romFunction(chip, 'RE'), program = romFunction(chip, 'RP');

  function instead(size, effect) {
    if (!regs.itState || conditionPassed(regs, regs.itState >>> 4)) effect();
    if (regs.itState) advanceItState(core);
    regs.pc += size;
    core.cycles++;
    return 1;
  }

  // There is no flash chip behind the QMI, so the ROM's two functions that write are done here.
  function writeFlash(pc) {
    if (pc === erase) chip.flash.fill(0xff, r[0], r[0] + r[1]);
    else for (let i = 0; i < r[2]; i++) chip.flash[r[0] + i] &= chip.readUint8(r[1] + i);
    regs.pc = regs.lr & ~1;
    return 1;
  }

  function floatingPoint(pc, first) {
    const second = chip.readUint16(pc + 2);
    const round = vrintRounding(first, second);
    if (round) {
      const to = ((second >>> 12) << 1) | ((first >>> 6) & 1);
      const from = ((second & 15) << 1) | ((second >>> 5) & 1);
      return instead(4, () => (regs.s[to] = round(regs.s[from])));
    }
    if (first >= 0xfe80 && (second & 0x0e00) === 0x0a00) {
      throw new Error(`rp2350js would take the instruction at 0x${pc.toString(16)} for VSEL`);
    }
    return core.executeInstruction();
  }

  return () => {
    if (core.interruptsUpdated && core.checkForInterrupts()) return 12;
    const pc = r[15];
    if (pc === erase || pc === program) return writeFlash(pc);
    const first = chip.readUint16(pc);
    if ((first & 0xef80) === 0xee80) return floatingPoint(pc, first);
    // `add Rd, pc` comes out 2 too low, and viper code crashes.
    if ((first & 0xfff8) === 0x4478) return instead(2, () => (r[first & 7] += pc + 4));
    return core.executeInstruction();
  };
}
