// Many small complex matrix products.

fn store(at: u32, sum: complex) {
  var value = sum;
  if (launch.divisor > 1u) { value = complex_scale(div(ONE, to_real(f32(launch.divisor))), value); }
  product[at] = complex_add(value, shrunk(left[at], f32(launch.keepsLeft)));
}

fn serve(item: u32) {
  let size = launch.size;
  let across = size / 2u;
  let row = 2u * (item / across) * size;
  let column = 2u * (item % across);
  let block = (item / (across * across)) * size * size;
  var upper = array(complex(), complex());
  var lower = array(complex(), complex());
  for (var k = 0u; k < size; k++) {
    let a = array(left[row + k], left[row + size + k]);
    let b = array(right[block + k * size + column], right[block + k * size + column + 1u]);
    upper = array(complex_mul_add(a[0], b[0], upper[0]), complex_mul_add(a[0], b[1], upper[1]));
    lower = array(complex_mul_add(a[1], b[0], lower[0]), complex_mul_add(a[1], b[1], lower[1]));
  }
  store(row + column, upper[0]);
  store(row + column + 1u, upper[1]);
  store(row + size + column, lower[0]);
  store(row + size + column + 1u, lower[1]);
}
