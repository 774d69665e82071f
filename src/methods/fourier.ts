import { type AnyCommand, type Backend, type RealBuffer, Scratch } from "../backends/backend.js";
import { KERNEL_INTEGERS } from "../backends/kernels/catalogue.js";

/** The commands of batched FFTs within one job. A real buffer of 2n numbers is n complex ones. */
export class Fourier {
  /** These make the twiddles, and so come before any transform. */
  readonly setUp: AnyCommand[] = [];
  private readonly tables = new Map<number, Scratch>();
  private readonly spares = new Map<number, Scratch>();

  constructor(private readonly backend: Pick<Backend, "limits">) {}

  /** exp(2πi n / size), for every n. */
  roots(size: number): Scratch {
    const known = this.tables.get(size);
    if (known) return known;
    const roots = new Scratch(2 * size);
    this.tables.set(size, roots);
    this.setUp.push({ kernel: "unitRoots", items: size, settings: {}, buffers: { roots } });
    return roots;
  }

  /**
   * Σ xₙ exp(2πi jn / size) for `count` runs laid end to end, in as few passes as the back end's radix allows.
   * With `factors`, each real of the input is first multiplied by its like there: the middle of a convolution.
   */
  transform(size: number, count: number, input: Scratch, output: Scratch, factors?: RealBuffer): AnyCommand[] {
    const commands: AnyCommand[] = [];
    let passes = Math.max(1, Math.ceil(Math.log2(size) / Math.log2(this.backend.limits.radix)));
    for (let span = 1, before = input; passes > 0; passes--) {
      const radix = 2 ** Math.ceil(Math.log2(size / span) / passes);
      const after = passes % 2 === 1 ? output : this.spareLike(output);
      const multiplies = factors !== undefined && span === 1;
      commands.push({
        kernel: "fftJoin",
        items: Math.ceil((count * size) / Math.max(radix, KERNEL_INTEGERS.WORKGROUP_RADIX)),
        settings: { points: count * size, size, span, radix, multiplies: Number(multiplies) },
        buffers: { roots: this.roots(size), before, factors: multiplies ? factors : before, after },
      });
      [span, before] = [span * radix, after];
    }
    return commands;
  }

  private spareLike({ length }: Scratch): Scratch {
    const spare = this.spares.get(length) ?? new Scratch(length);
    this.spares.set(length, spare);
    return spare;
  }
}
