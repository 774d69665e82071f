export { expandJumps } from "./expand-jumps";
export { expandStep } from "./expand-step";
export { maskPowers } from "./mask-powers";
export { carryPowers, exercisedCosines, sumPowers } from "./powers";
export { readExpansion } from "./read-expansion";
