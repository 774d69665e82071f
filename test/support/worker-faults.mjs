// Loaded into a worker with --import, and so into its pricing process, where it acts just before a reply is sent.

import { subscribe } from "node:diagnostics_channel";

const send = process.send?.bind(process);
const blockFor = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
const isPoisoned = (reply) => reply.includes('"method":"fixed-point"');
let replies = 0;

const FAULTS = {
  /** Answers one part, and never the second. Only a worker's first pricing process does this. */
  hold: (reply) => (++replies === 2 ? console.error("holding") : send(reply)),
  /** For longer than a lock lasts. */
  block(reply) {
    console.error("blocking");
    blockFor(Number(process.env.TEST_BLOCK));
    send(reply);
  },
  crash: (reply) => (isPoisoned(reply) ? process.kill(process.pid, "SIGKILL") : send(reply)),
};

const fault = FAULTS[process.env.TEST_FAULT];

if (send && fault) process.send = (reply) => (reply.includes('"price"') ? fault : send)(reply);
if (fault === FAULTS.hold) subscribe("child_process", () => setImmediate(() => delete process.env.TEST_FAULT));
