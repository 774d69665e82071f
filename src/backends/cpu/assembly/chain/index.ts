export { multiplyBlocks, startBlocks, stepBlocks } from "./blocks";
export { exerciseOnNodes, watchBarriers } from "./dates";
export { balanceRows, copyReals, multiplyMatrices } from "./matrices";
