// One chip for pico2.py: a line of JSON in on stdin, a line of JSON out. Bytes go as base64.

import { createInterface } from 'node:readline';
import { Chip } from './chip.js';

const decode = (text) => Buffer.from(text, 'base64');
const encode = (bytes) => Buffer.from(bytes).toString('base64');
console.log = console.error; // stdout is for the answers alone
let chip;

const requests = {
  boot(flash) {
    chip = new Chip(decode(flash));
  },
  run(ns, typed) {
    for (const byte of decode(typed)) chip.toSend.push(byte);
    chip.run(ns);
    return {
      now: chip.now,
      hz: chip.mcu.clkSys,
      connected: chip.connected,
      received: encode(chip.received.splice(0)),
      changes: chip.changes.splice(0),
    };
  },
  readFlash: () => encode(chip.mcu.flash),
  readRam: () => encode(chip.mcu.sram),
  writeRam: (at, data) => chip.mcu.sram.set(decode(data), at),
};

for await (const line of createInterface({ input: process.stdin })) {
  const [name, ...args] = JSON.parse(line);
  process.stdout.write(JSON.stringify(requests[name](...args) ?? null) + '\n');
}
