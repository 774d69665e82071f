import { type AnyCommand, type Job, type RealBuffer, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import type { Expansion, Grid } from "./expansion.js";
import type { Tables } from "./tables.js";

const { TILE_POINTS } = KERNEL_INTEGERS;

/** What a default leaves of a value or its derivative today, if the whole put were sure to meet one. */
export function surePart({ steps }: Expansion, [constant]: Expansion["derivatives"][number]): number {
  const { afterDefault, interest } = steps[steps.length - 1];
  return constant * afterDefault * Math.exp(-interest);
}

/** The end of a job: today's series, and their sums. */
export class Readings {
  private readonly readings = new RecordWriter<"ExpansionReading">();
  private readonly tiles = new RecordWriter<"SumTile">();
  private readonly points: number[] = [];
  private sums = 0;

  /** `isTiled` says that there are enough points in a reading to fill wide tiles. */
  constructor(
    private readonly tables: Tables,
    private readonly kind: number,
    private readonly isTiled = false,
  ) {}

  /** For each derivative in turn, the output gets the term of frequency 0, and the sum of the rest at each point. */
  add(owner: number, induction: number, { steps, derivatives }: Expansion, grid: Grid, points: number[]): void {
    const { terms } = this.tables.settings;
    const firstPoint = this.points.push(...points) - points.length;
    const size = this.isTiled ? TILE_POINTS : 1;
    for (const derivative of derivatives) {
      const firstCoefficient = this.readings.count * terms;
      this.readings.add(owner, induction, steps[steps.length - 1].afterDefault, ...derivative, this.sums++);
      for (let before = 0; before < points.length; before += size) {
        const count = Math.min(points.length - before, size);
        this.tiles.add(Math.PI / grid.width, 0, firstCoefficient, terms, firstPoint + before, count, this.sums);
        this.sums += count;
      }
    }
  }

  /** `commands` leave the tables at the step to today, and the `cosines` of any inductions at their first date. */
  jobAfter(commands: AnyCommand[], cosines: RealBuffer = [0]): Job {
    const { readings, tiles, points, kind } = this;
    const { settings, expansions, factors } = this.tables;
    const items = readings.count * settings.terms;
    const [coefficients, sums] = [new Scratch(2 * items), new Scratch(this.sums)];
    const last: AnyCommand[] = [
      {
        kernel: "readExpansion",
        items,
        settings: { ...settings, kind },
        buffers: { expansions, readings: readings.values, factors, cosines, coefficients, sums },
      },
      {
        kernel: this.isTiled ? "sumAtPoints" : "sumAtOnePoint",
        items: tiles.count,
        settings: { stride: 1 },
        buffers: { tiles: tiles.values, points, coefficients, sums },
      },
    ];
    return { commands: commands.concat(last), output: sums };
  }
}
