// One pass of Stockham's FFT with a large radix. A workgroup transforms `radix` values in its own memory, so a
// transform of up to WORKGROUP_RADIX points takes one pass, and one of up to its square takes two.

var<workgroup> slots: array<complex, WORKGROUP_RADIX>;

fn input_at(index: u32) -> complex {
  let value = before[index];
  if (launch.multiplies == 0u) { return value; }
  let factor = factors[index];
  return complex(mul(value[0], factor[0]), mul(value[1], factor[1]));
}

// Joins four transforms of this length, which lie in bit-reversed order.
fn join_four(butterfly: u32, length: u32) {
  let k = butterfly & (length - 1u);
  let at = 4u * (butterfly - k) + k;
  let turn = k * (launch.size >> (firstLeadingBit(length) + 2u));
  let a = slots[at];
  let b = complex_mul(slots[at + length], roots[2u * turn]);
  let c = complex_mul(slots[at + 2u * length], roots[turn]);
  let d = complex_mul(slots[at + 3u * length], roots[3u * turn]);
  let even = array(complex_add(a, b), complex_sub(a, b));
  let odd = array(complex_add(c, d), times_i(complex_sub(c, d)));
  slots[at] = complex_add(even[0], odd[0]);
  slots[at + length] = complex_add(even[1], odd[1]);
  slots[at + 2u * length] = complex_sub(even[0], odd[0]);
  slots[at + 3u * length] = complex_sub(even[1], odd[1]);
}

fn serve(item: u32, lane: u32) {
  let radix = launch.radix;
  let bits = firstLeadingBit(radix);
  let stride = launch.size >> bits;
  let join = item & (stride - 1u);
  let first = (item - join) * radix;
  let k = join & (launch.span - 1u);
  let turn = k * (stride / launch.span);

  for (var r = lane; r < radix; r += CREW) {
    var value = input_at(first + join + r * stride);
    if (launch.span > 1u) { value = complex_mul(value, roots[r * turn]); }
    slots[reverseBits(r) >> (32u - bits)] = value;
  }
  workgroupBarrier();

  if (bits % 2u == 1u) {
    for (var at = 2u * lane; at < radix; at += 2u * CREW) {
      let pair = array(slots[at], slots[at + 1u]);
      slots[at] = complex_add(pair[0], pair[1]);
      slots[at + 1u] = complex_sub(pair[0], pair[1]);
    }
    workgroupBarrier();
  }
  for (var length = 1u + bits % 2u; length < radix; length *= 4u) {
    for (var butterfly = lane; butterfly < radix / 4u; butterfly += CREW) { join_four(butterfly, length); }
    workgroupBarrier();
  }

  for (var r = lane; r < radix; r += CREW) { after[first + (join - k) * radix + k + r * launch.span] = slots[r]; }
}
