export { convolveLines } from "./convolve-lines";
export { exerciseBasket, weighLines } from "./payoff-lines";
