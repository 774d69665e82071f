import { EigenvalueDecomposition } from "ml-matrix";
import * as z from "zod";
import { refuse, type Warning } from "../validation/errors.js";
import { listOf, mustBe, numberIn, parse, record } from "../validation/fields.js";
import { MULTI_BLACK_SCHOLES } from "./catalogue.js";
import { VOLATILITY } from "./definition.js";

/** Two to four assets, each under Black–Scholes, driven by correlated Brownian motions. It prices only baskets. */
export interface MultiBlackScholesModel {
  type: typeof MULTI_BLACK_SCHOLES;
  sigma: readonly number[];
  correlation: readonly (readonly number[])[];
}

export const [FEWEST_ASSETS, MOST_ASSETS] = [2, 4];
/** A matrix that was computed, rather than typed, may miss symmetry, its diagonal or definiteness by this much. */
const SLACK = 1e-12;
/** Variances stay far from overflow. */
const LARGEST_VOLATILITY = 1e6;

const correlationSchema = z
  .number(mustBe("a number from -1 to 1"))
  .gte(-1 - SLACK)
  .lte(1 + SLACK);
export const multiBlackScholesSchema = record({
  type: z.literal(MULTI_BLACK_SCHOLES),
  sigma: listOf(numberIn({ atLeast: 0, atMost: LARGEST_VOLATILITY })),
  correlation: z.array(listOf(correlationSchema), mustBe("a list of rows, each a list of numbers")),
});

/** Throws unless a list has an entry for each asset. */
export function checkAssetCount({ length }: readonly unknown[], assets: number, path: string, source: string): void {
  if (length !== assets) refuse(`${path} must have ${assets} entries, as ${source} has; got ${length}.`);
}

/** A correlation matrix's eigenvalues, and for each its unit eigenvector. */
export function principalAxesOf(
  correlation: MultiBlackScholesModel["correlation"],
): { variance: number; axis: number[] }[] {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    correlation.map((row) => [...row]),
    { assumeSymmetric: true },
  );
  return realEigenvalues.map((variance, index) => ({ variance, axis: eigenvectorMatrix.getColumn(index) }));
}

function checkCorrelation(correlation: readonly number[][], path: string): void {
  for (const [i, row] of correlation.entries()) {
    if (Math.abs(row[i] - 1) > SLACK) refuse(`${path}[${i}][${i}] is on the diagonal, and must be 1; got ${row[i]}.`);
    const j = row.findIndex((value, column) => Math.abs(value - correlation[column][i]) > SLACK);
    if (j >= 0)
      refuse(`${path} must be symmetric; got ${row[j]} at [${i}][${j}] and ${correlation[j][i]} at [${j}][${i}].`);
  }
  const least = Math.min(...principalAxesOf(correlation).map(({ variance }) => variance));
  if (least >= -SLACK) return;
  refuse(
    `${path} is not positive semi-definite, as correlations must be: its least eigenvalue is ${least.toPrecision(3)}.`,
  );
}

/** Checks a model whose type is known to be this one, naming any fault under `root`. */
export function parseMultiBlackScholes(input: unknown, root: string, warnings: Warning[]): MultiBlackScholesModel {
  const model = parse(multiBlackScholesSchema, input, root);
  const { sigma, correlation } = model;
  const assets = sigma.length;
  if (assets < FEWEST_ASSETS || assets > MOST_ASSETS) {
    refuse(
      `${root}.sigma must have a volatility for each of ${FEWEST_ASSETS} to ${MOST_ASSETS} assets; got ${assets}.`,
    );
  }
  checkAssetCount(correlation, assets, `${root}.correlation`, `${root}.sigma`);
  for (const [i, row] of correlation.entries())
    checkAssetCount(row, assets, `${root}.correlation[${i}]`, `${root}.sigma`);
  checkCorrelation(correlation, `${root}.correlation`);
  const suspect = sigma.findIndex((value) => value >= (VOLATILITY.percentFrom ?? Infinity));
  if (suspect >= 0) {
    const message = `${root}.sigma[${suspect}] of ${sigma[suspect]} looks typed in percent, and was priced as typed. Write 20% as 0.2.`;
    warnings.push({ code: "looks-like-percent", message });
  }
  return model;
}
