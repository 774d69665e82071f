// The twin of shaders/contour/sum-on-contour.wgsl. The two lanes are the even and the odd terms.

import { cosine, exponential, mulAdd, sine, splat } from "../arithmetic/elementary";
import { ContourRun, ContourSum, ContourTerm } from "../generated/kernels";
import { recordAt } from "../memory";

export function sumOnContour(items: i32, runs: usize, terms: usize, sums: usize): void {
  for (let item = 0; item < items; item++) {
    const run = recordAt<ContourRun>(runs, item);
    const first = i32(run.firstTerm);
    const shift = splat(-run.moneyness);
    let sum = splat(0);
    for (let end = first + i32(run.terms); end > first; end -= 2) {
      const even = recordAt<ContourTerm>(terms, end - 2);
      const odd = recordAt<ContourTerm>(terms, end - 1);
      const logModulus = mulAdd(f64x2(even.re, odd.re), shift, f64x2(even.exponentRe, odd.exponentRe));
      const modulus = exponential(f64x2.sub(logModulus, splat(run.logScale)));
      const along = cosine(mulAdd(f64x2(even.im, odd.im), shift, f64x2(even.exponentIm, odd.exponentIm)));
      const across = f64x2.mul(sine, f64x2(-even.factorIm, -odd.factorIm));
      sum = mulAdd(modulus, mulAdd(along, f64x2(even.factorRe, odd.factorRe), across), sum);
    }
    v128.store(changetype<usize>(recordAt<ContourSum>(sums, item)), sum);
  }
}
