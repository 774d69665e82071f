import { add, div, exp, exprel, IU, log, logrel, MATURITY, mul, parameter, sqrt, sub } from "../../math/algebra.js";
import { type Exponent, recordPrograms } from "../../models/exponent.js";
import { type Backend, Scratch } from "../backend.js";
import { RECORDS } from "../kernels/catalogue.js";
import { offsetsOf, RecordWriter } from "../kernels/records.js";
import { CompileError } from "./pipeline-cache.js";

const POINTS = 256;
/** The formulas below stay within a few roundoffs where double-float works, and lose a million where it does not. */
const MOST_ROUNDOFFS = 32;
const TERM = offsetsOf("ContourTerm");

/** Every operation that a model may use, in two well-conditioned formulas. */
function testExponent(): Exponent {
  const shifted = add(IU, parameter(0));
  const first = add(div(exp(IU), sqrt(shifted)), mul(MATURITY, log(shifted)));
  const second = sub(exprel(IU), mul(shifted, logrel(IU)));
  return recordPrograms({ exponent: [first, second], moment: [], envelope: [] });
}

function evaluateOn(backend: Backend, exponent: Exponent): Promise<Float64Array> {
  const nodes = new RecordWriter<"ContourNode">();
  for (let n = 1; n <= POINTS; n++) nodes.add(0, Math.sqrt(n) / 7, 1.5 * Math.cos(n), 2 + Math.sin(n * n), 1, 0);
  const terms = new Scratch(POINTS * RECORDS.ContourTerm.length);
  const buffers = { constants: [Math.E], nodes: nodes.values, terms };
  const commands = [{ kernel: "contourTerms" as const, exponent, items: POINTS, settings: {}, buffers }];
  return backend.run({ commands, output: terms }, (output) => Float64Array.from(output));
}

/**
 * Whether double-float survives this device's compiler, which may fold its error terms away without a word.
 * It runs a real kernel on the device and on the 64-bit back end. A fault of the device is no verdict, and is thrown.
 */
export async function holdsDoubleFloat(candidate: Backend, single: Backend, reference: Backend): Promise<boolean> {
  const exponent = testExponent();
  let found: Float64Array;
  try {
    found = await evaluateOn(candidate, exponent);
  } catch (error) {
    if (!((error as Error).cause instanceof CompileError)) throw error;
    // A driver that compiles the kernel only in f32 fails the test, and may still serve.
    await evaluateOn(single, exponent);
    return false;
  }
  const expected = await evaluateOn(reference, exponent);
  for (let first = 0; first < expected.length; first += RECORDS.ContourTerm.length) {
    for (const at of [first + TERM.exponentRe, first + TERM.factorRe]) {
      const error = Math.hypot(found[at] - expected[at], found[at + 1] - expected[at + 1]);
      if (!(error <= MOST_ROUNDOFFS * candidate.roundoff * (1 + Math.hypot(expected[at], expected[at + 1]))))
        return false;
    }
  }
  return true;
}
