// AssemblyScript, compiled to WebAssembly by scripts/generate.ts. Each kernel mirrors its file in shaders/.

export { contourTerms, probeEnvelopes, probeMoments } from "./evaluate";
export { fftPass } from "./fft";
export { interpolate } from "./interpolate";
export { allocate, freeAll } from "./memory";
export { seriesCoefficients } from "./series-coefficients";
export { seriesPlan } from "./series-plan";
export { sumAtOnePoint, sumAtPoints } from "./sum";
export { sumOnContour } from "./sum-on-contour";
