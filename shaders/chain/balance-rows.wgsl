// Rounding would act as a small rate of default, which each squaring doubles.

fn serve(row: u32) {
  let first = row * launch.items;
  var sum = ZERO;
  for (var column = 0u; column < launch.items; column++) {
    sum = add(sum, select(matrix[first + column], ZERO, column == row));
  }
  matrix[first + row] = negate(sum);
}
