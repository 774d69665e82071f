// Lagrange's interpolant in barycentric form. Its weights are scaled so that the nearest value's is 1, which
// leaves no division by a small offset.

fn value_at(place: Place, shift: i32) -> complex {
  return values[to_index(place.firstValue) + (u32(i32(to_index(place.nearest)) + shift) & (launch.size - 1u))];
}

fn serve(item: u32) {
  let place = places[item];
  let reach = i32(launch.reach);
  let centre = value_at(place, 0);
  var sum = complex();
  var weights = ONE;
  var binomial = place.offset;
  for (var j = 1; j <= reach; j++) {
    binomial = div(mul(binomial, to_real(f32(j - reach - 1))), to_real(f32(reach + j)));
    for (var shift = -j; shift <= j; shift += 2 * j) {
      let weight = div(binomial, sub(place.offset, to_real(f32(shift))));
      sum = complex_add(sum, complex_scale(weight, complex_sub(value_at(place, shift), centre)));
      weights = add(weights, weight);
    }
  }
  let turn = rotation(place.angle);
  let value = complex_add(centre, complex_scale(div(ONE, weights), sum));
  results[launch.firstResult + item] = complex_mul(value, complex(turn.cosine, turn.sine))[0];
}
