// AssemblyScript, compiled to WebAssembly by scripts/generate.ts. Each kernel mirrors its file in shaders/.

export * from "./basket/index";
export * from "./chain/index";
export { cutSeries } from "./cut-series";
export { dropCells } from "./drop-cells";
export { dropNodes } from "./drop-nodes";
export { contourTerms, probeEnvelopes, probeMoments } from "./evaluate";
export { exerciseGains } from "./exercise-gains";
export * from "./expansion/index";
export { fftPass } from "./fft";
export { fftJoin, unitRoots } from "./fft-join";
export { findExercise } from "./find-exercise";
export { inductionNodes, inductionTerms } from "./induction-start";
export { integrateCells } from "./integrate-cells";
export { integrateSeries } from "./integrate-series";
export { interpolate } from "./interpolate";
export { allocate, freeAll } from "./memory";
export { readInduction } from "./read-induction";
export { seriesCoefficients } from "./series-coefficients";
export { planForRoundoff, seriesPlan } from "./series-plan";
export { stepBack } from "./step-back";
export { stepCells, stepSeries } from "./step-density";
export { stepWeights } from "./step-weights";
export { sumAtOnePoint, sumAtPoints } from "./sum";
export { sumOnContour } from "./sum-on-contour";
