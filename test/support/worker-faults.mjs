// Loaded into a worker with --import, and so into its pricing process, where it acts just before a reply is sent.

const send = process.send?.bind(process);
const blockFor = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
const isPoisoned = (reply) => reply.includes('"method":"fixed-point"');
let replies = 0;

const FAULTS = {
  /** Answers one part, and never the second. */
  hold: (reply) => (++replies === 2 ? console.error("holding") : send(reply)),
  /** For longer than a lock lasts. */
  block(reply) {
    console.error("blocking");
    blockFor(Number(process.env.TEST_BLOCK));
    send(reply);
  },
  crash: (reply) => (isPoisoned(reply) ? process.kill(process.pid, "SIGKILL") : send(reply)),
};

if (send) process.send = (reply) => (reply.includes('"price"') ? FAULTS[process.env.TEST_FAULT] : send)(reply);
