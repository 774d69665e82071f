// AssemblyScript, compiled to WebAssembly by scripts/generate.ts. Each kernel mirrors its file in shaders/.

export * from "./basket/index";
export * from "./chain/index";
export { contourTerms, probeEnvelopes, probeMoments } from "./contour/evaluate";
export { sumOnContour } from "./contour/sum-on-contour";
export { dropCells } from "./density/drop-cells";
export { integrateCells } from "./density/integrate-cells";
export { integrateSeries } from "./density/integrate-series";
export { stepCells, stepSeries } from "./density/step-density";
export { stepWeights } from "./density/step-weights";
export * from "./expansion/index";
export { fftJoin, unitRoots } from "./fft/fft-join";
export { fftPass } from "./fft/fft-pass";
export { interpolate } from "./fft/interpolate";
export { cutSeries } from "./induction/cut-series";
export { dropNodes } from "./induction/drop-nodes";
export { exerciseGains } from "./induction/exercise-gains";
export { findExercise } from "./induction/find-exercise";
export { inductionNodes, inductionTerms } from "./induction/induction-start";
export { readInduction } from "./induction/read-induction";
export { stepBack } from "./induction/step-back";
export { allocate, freeAll } from "./memory";
export { seriesCoefficients } from "./series/series-coefficients";
export { planForRoundoff, seriesPlan } from "./series/series-plan";
export { sumAtPoints, sumAtPoints as sumAtOnePoint } from "./series/sum";
