// WebGPU does not say that a command ran, and a pooled buffer that was never written holds an earlier job's prices.
// So each job brings back proof of its dispatches, its uploads and its copy.

export const WORD_BYTES = 4;
/** Odd, so that mixing never brings two different tallies together. */
export const TALLY_MULTIPLIER = 0x9e3779b1;
/** A NaN that no arithmetic makes. It is put where the output's first word is to be copied. */
export const UNCOPIED: number = 0x7fa5c3e1;

let lastTicket = 0;

/** A number that no stale buffer holds. As a real it is tiny, and so harmless where a buffer is reused. */
function newTicket(): number {
  lastTicket = (lastTicket % 2 ** 29) + 1;
  return lastTicket;
}

/** What a job's read-back must hold after its output: the tally of its dispatches, then each upload's stamp. */
export class Receipt {
  /** Ends every upload, and starts the tally. */
  readonly stamp: number = newTicket();
  private tally = this.stamp;

  constructor(private readonly uploads: number) {}

  get bytes(): number {
    return WORD_BYTES * (1 + this.uploads);
  }

  /** For a command's launch record. */
  ticket(): number {
    return newTicket();
  }

  /** As `sign_receipt` in dispatch.wgsl. */
  expect(ticket: number): void {
    this.tally = Math.imul(((this.tally << 5) | (this.tally >>> 27)) ^ ticket, TALLY_MULTIPLIER) >>> 0;
  }

  /** Throws unless everything ran. */
  check(readback: ArrayBuffer, outputBytes: number): void {
    const words = new Uint32Array(readback);
    const first = outputBytes / WORD_BYTES;
    if (words[first] !== this.tally) throw new Error("a dispatch silently did nothing, or ran on stale settings");
    if (words.subarray(first + 1).some((stamp) => stamp !== this.stamp)) throw new Error("an upload never arrived");
    if (first > 0 && words[0] === UNCOPIED) throw new Error("the results were never copied back");
  }
}
