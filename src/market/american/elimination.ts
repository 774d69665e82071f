/**
 * Solves `size` equations, given as rows of `size` + 1 numbers, with row pivots. The solution replaces the last column.
 */
export function eliminate(system: Float64Array, size: number): void {
  const width = size + 1;
  for (let column = 0; column < size; column++) {
    let pivot = column;
    for (let i = column + 1; i < size; i++) {
      if (Math.abs(system[i * width + column]) > Math.abs(system[pivot * width + column])) pivot = i;
    }
    const scale = 1 / system[pivot * width + column];
    for (let j = column; j < width; j++) {
      const value = system[pivot * width + j] * scale;
      system[pivot * width + j] = system[column * width + j];
      system[column * width + j] = value;
    }
    for (let i = 0; i < size; i++) {
      const factor = i === column ? 0 : system[i * width + column];
      for (let j = column; j < width; j++) system[i * width + j] -= factor * system[column * width + j];
    }
  }
}
