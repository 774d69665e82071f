// AssemblyScript, compiled to WebAssembly by scripts/generate.ts. Each kernel mirrors its file in shaders/.

export { cosCoefficients } from "./cos-coefficients";
export { cosPlan } from "./cos-plan";
export { allocate, freeAll } from "./memory";
export { sumAtOnePoint, sumAtPoints } from "./sum";
