import { type Backend, Scratch } from "../../backends/backend.js";
import { RECORDS } from "../../backends/kernels/catalogue.js";
import { ConstantWriter, offsetsOf, RecordWriter } from "../../backends/kernels/records.js";
import { Probes } from "../probes.js";
import type { Put } from "./goal.js";
import { addProbe } from "./tails.js";

const [ENVELOPE, TERM] = [offsetsOf("Envelope"), offsetsOf("ContourTerm")];
const OCTAVES = 32;
/** A ripple has died away at this share of its largest, and is mere rounding at this share of the exponent. */
const [FADED_RIPPLE, ROUNDED_RIPPLE] = [0.05, 1e-9];

/** A put's exponent over a year, on octaves of frequency. */
export class Spectrum {
  /** How fast the characteristic function decays, at least. */
  readonly rates: number[] = [];
  /** Its phase over the frequency: how fast detail of that size moves. */
  readonly drifts: number[] = [];
  /** How far it lies under that bound. Jumps of nearly one size make it rise and fall. */
  readonly ripples: number[] = [];
  /** The exponent's rounding, in roundoffs. */
  readonly roundings: number[] = [];
  readonly frequencies: number[];

  constructor(
    readonly put: Put,
    lowest: number,
  ) {
    this.frequencies = Array.from({ length: OCTAVES }, (_, octave) => lowest * 2 ** octave);
  }

  /** The most that this much time leaves of a frequency. */
  survival(frequency: number, time: number): number {
    const place = Math.min(Math.max(Math.log2(frequency / this.frequencies[0]), 0), OCTAVES - 1);
    const [below, above] = [this.rates[Math.floor(place)], this.rates[Math.ceil(place)]];
    return Math.exp(-time * (below > 0 ? below * (above / below) ** (place % 1) : 0));
  }

  driftAt(frequency: number): number {
    const octave = Math.ceil(Math.log2(frequency / this.frequencies[0]));
    return this.drifts[Math.min(Math.max(octave, 0), OCTAVES - 1)];
  }

  /** About the yearly rate of the jumps that leave peaks of their own, too narrow for this frequency. */
  rippleFrom(frequency: number): number {
    const beyond = Math.max(0, ...this.ripples.filter((_, octave) => 2 * this.frequencies[octave] >= frequency));
    return beyond > FADED_RIPPLE * Math.max(...this.ripples) ? beyond : 0;
  }

  /** The frequency from which a time has taken away exp(−depth) of a term that grows with this power. */
  decayedFrom(time: number, depth: number, power: number): number {
    const { rates, frequencies } = this;
    const shareAt = (octave: number): number =>
      (time * rates[octave]) / (depth + power * Math.log1p(frequencies[octave]));
    const octave = rates.findIndex((_, at) => shareAt(at) >= 1);
    if (octave <= 0) return octave < 0 ? Infinity : frequencies[0];
    const [below, above] = [shareAt(octave - 1), shareAt(octave)];
    return frequencies[octave - 1] * 2 ** (below > 0 ? Math.log(below) / Math.log(below / above) : 1);
  }
}

/** For puts of one model type, each from its own lowest frequency. */
export async function findSpectra(spectra: readonly Spectrum[], planner: Backend): Promise<void> {
  if (spectra.length === 0) return;
  const [probes, constants, nodes] = [new Probes(), new ConstantWriter(), new RecordWriter<"ContourNode">()];
  for (const { put, frequencies } of spectra) {
    for (const frequency of frequencies) {
      addProbe(probes, put, 1, 0, frequency);
      nodes.add(constants.offsetOf(put.model.constants), 1, Number(put.terms.isCall), frequency, 1, 0);
    }
  }
  const envelopes = await probes.run("probeEnvelopes", planner);
  const terms = new Scratch(nodes.count * RECORDS.ContourTerm.length);
  const buffers = { constants: constants.values, nodes: nodes.values, terms };
  const { exponent } = spectra[0].put.model;
  const command = { kernel: "contourTerms", exponent, items: nodes.count, settings: {}, buffers } as const;
  await planner.run({ commands: [command], output: terms }, (output) => {
    let probe = 0;
    for (const { put, frequencies, rates, drifts, ripples, roundings } of spectra) {
      for (const frequency of frequencies) {
        const envelope = envelopes.subarray(probe * RECORDS.Envelope.length);
        const term = output.subarray(probe++ * RECORDS.ContourTerm.length);
        const [phase, ripple] = [term[TERM.exponentIm], envelope[ENVELOPE.bound] - term[TERM.exponentRe]];
        // The envelope never rises, so what it was holds where its formula has overflowed.
        rates.push(Math.max(-envelope[ENVELOPE.bound] || 0, rates.at(-1) ?? 0));
        drifts.push((put.terms.isCall ? -phase : phase) / frequency || 0);
        ripples.push(ripple > -ROUNDED_RIPPLE * term[TERM.exponentRe] ? ripple : 0);
        roundings.push(Math.sqrt(envelope[ENVELOPE.variance]));
      }
    }
  });
}
