// Carries the cells' polynomials forward a step. Two channels share an FFT, as its real and imaginary parts.
// Loops over `before` have a fixed length, so that compilers unroll them and keep it in registers.

fn serve(item: u32) {
  let count = launch.size / 2u + 1u;
  let k = item % count;
  let mirror = (launch.size - k) & (launch.size - 1u);
  let pairs = (launch.channels + 1u) / 2u;
  let first = (item / count) * pairs * launch.size;

  var before: array<complex, MOST_CHANNELS>;
  for (var pair = 0u; pair < MOST_CHANNELS / 2u; pair++) {
    if (pair >= pairs) { continue; }
    let own = packed[first + pair * launch.size + k];
    let other = conjugate(packed[first + pair * launch.size + mirror]);
    before[2u * pair] = shrunk(complex_add(own, other), 0.5);
    before[2u * pair + 1u] = shrunk(times_i(complex_sub(other, own)), 0.5);
  }
  if (launch.starts == 1u) { before[0] = to_complex(ONE); }
  let columns = select(launch.channels, 1u, launch.starts == 1u);

  let share = power_of_two(-i32(firstLeadingBit(launch.size)));
  for (var pair = 0u; pair < pairs; pair++) {
    let row = (item * launch.channels + 2u * pair) * columns;
    // With an odd number of channels, the last has no partner.
    let has_partner = 2u * pair + 1u < launch.channels;
    var even = complex();
    var odd = complex();
    for (var column = 0u; column < MOST_CHANNELS; column++) {
      if (column >= columns) { continue; }
      even = complex_mul_add(weights[row + column], before[column], even);
      odd = complex_mul_add(weights[row + select(0u, columns, has_partner) + column], before[column], odd);
    }
    odd = complex_select(complex(), times_i(odd), has_partner);
    // The next FFT turns the same way as the last, so each frequency goes where its negative was.
    packed[first + pair * launch.size + k] = shrunk(conjugate(complex_sub(even, odd)), share);
    packed[first + pair * launch.size + mirror] = shrunk(complex_add(even, odd), share);
  }
}
