// An invocation keeps a tile of the product in registers. Its neighbours read neighbouring columns of the right matrix.

alias Four = array<real, MATRIX_TILE>;

fn plus_multiple(sums: Four, factor: real, row: Four) -> Four {
  return Four(
    mul_add(factor, row[0], sums[0]),
    mul_add(factor, row[1], sums[1]),
    mul_add(factor, row[2], sums[2]),
    mul_add(factor, row[3], sums[3]),
  );
}

fn store(first: u32, sums: Four) {
  for (var column = 0u; column < MATRIX_TILE; column++) {
    let at = first + column;
    var value = sums[column];
    if (launch.divisor > 1u) { value = div(value, to_real(f32(launch.divisor))); }
    if (launch.keepsLeft > 0u) { value = add(value, scale(left[at], f32(launch.keepsLeft))); }
    if (launch.keepsRight > 0u) { value = add(value, right[at]); }
    product[at] = value;
  }
}

fn serve(item: u32) {
  let across = launch.columns / MATRIX_TILE;
  let row = MATRIX_TILE * (item / across);
  let column = MATRIX_TILE * (item % across);
  var first = Four();
  var second = Four();
  var third = Four();
  var fourth = Four();
  for (var k = 0u; k < launch.inner; k++) {
    let on_right = k * launch.columns + column;
    let on_left = row * launch.inner + k;
    let four = Four(right[on_right], right[on_right + 1u], right[on_right + 2u], right[on_right + 3u]);
    first = plus_multiple(first, left[on_left], four);
    second = plus_multiple(second, left[on_left + launch.inner], four);
    third = plus_multiple(third, left[on_left + 2u * launch.inner], four);
    fourth = plus_multiple(fourth, left[on_left + 3u * launch.inner], four);
  }
  store(row * launch.columns + column, first);
  store((row + 1u) * launch.columns + column, second);
  store((row + 2u) * launch.columns + column, third);
  store((row + 3u) * launch.columns + column, fourth);
}
