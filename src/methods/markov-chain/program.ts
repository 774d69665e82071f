// The commands of one job: a chain's values as they move from date to date, and the matrices that move them.

import { type AnyCommand, type Backend, type RealBuffer, Scratch } from "../../backends/backend.js";

/** Lists commands. Every date of a kind lists the same objects, which a back end prepares once. */
export class Program {
  readonly commands: AnyCommand[] = [];
  /** Holds the values. */
  current: Scratch;
  private spare: Scratch;
  private readonly known = new Map<unknown, Map<Scratch, AnyCommand[]>>();

  constructor(
    readonly backend: Backend,
    length: number,
  ) {
    [this.current, this.spare] = [new Scratch(length), new Scratch(length)];
  }

  /** Lists what `make` gives for this key, which leaves the values where they are. */
  change(key: unknown, make: (values: Scratch, spare: Scratch) => AnyCommand[]): void {
    const byBuffer = this.known.get(key) ?? new Map<Scratch, AnyCommand[]>();
    const commands = byBuffer.get(this.current) ?? make(this.current, this.spare);
    this.known.set(key, byBuffer.set(this.current, commands));
    this.commands.push(...commands);
  }

  /** The same, for commands that write the values to the other buffer. */
  move(key: unknown, make: (before: Scratch, after: Scratch) => AnyCommand[]): void {
    this.change(key, make);
    [this.current, this.spare] = [this.spare, this.current];
  }

  copy(original: RealBuffer, copy: Scratch, offset = 0): void {
    this.commands.push({
      kernel: "copyReals",
      items: original.length,
      settings: { offset },
      buffers: { original, copy },
    });
  }
}
