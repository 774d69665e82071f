// Carries a chain's rows a step, at one frequency. Two rows share an FFT, as its real and imaginary parts.

// Twice the transforms of the two rows.
fn unpacked(first: u32, k: u32, mirror: u32) -> array<complex, 2> {
  let own = before[first + k];
  let other = conjugate(before[first + mirror]);
  return array(complex_add(own, other), times_i(complex_sub(other, own)));
}

fn serve(item: u32) {
  let count = launch.nodes / 2u + 1u;
  let k = item % count;
  let mirror = (launch.nodes - k) & (launch.nodes - 1u);
  let pairs = launch.size / 2u;
  let first = (item / count) * pairs * launch.nodes;

  for (var pair = 0u; pair < pairs; pair++) {
    let own = first + pair * launch.nodes;
    var even = complex();
    var odd = complex();
    if (k < launch.terms) {
      let row = (k * launch.size + 2u * pair) * launch.size;
      for (var other = 0u; other < pairs; other++) {
        let z = unpacked(first + other * launch.nodes, k, mirror);
        let at = row + 2u * other;
        even = complex_mul_add(blocks[at], z[0], complex_mul_add(blocks[at + 1u], z[1], even));
        odd = complex_mul_add(blocks[at + launch.size], z[0], complex_mul_add(blocks[at + launch.size + 1u], z[1], odd));
      }
      let kept = unpacked(own, k, mirror);
      let factor = shrunk(factors[k], 0.5);
      even = complex_mul(factor, complex_add(even, kept[0]));
      odd = times_i(complex_mul(factor, complex_add(odd, kept[1])));
    }
    // The next FFT turns the same way as the last, so each frequency goes where its negative was.
    after[own + k] = conjugate(complex_sub(even, odd));
    after[own + mirror] = complex_add(even, odd);
  }
}
