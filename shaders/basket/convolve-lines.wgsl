// CONV's step along one axis of a lattice: FFT, multiply and invert, all in workgroup memory. The transform splits
// by frequency and its inverse joins by time, so neither has to sort. A real line stays real, so two lines
// ride as the parts of one complex run. The runs of a workgroup are interleaved, which keeps its reads together.

const SLOT_BITS = firstLeadingBit(WORKGROUP_RADIX);

var<workgroup> slots: array<complex, WORKGROUP_RADIX>;

// A workgroup has 2^run_bits runs. It is found once, since software drivers are slow to count bits.
var<private> run_bits: u32;

fn runs() -> u32 { return 1u << run_bits; }

fn input_at(line: u32, place: u32) -> real {
  let lead = ((launch.size >> (launch.stretch - 1u)) - launch.nodes) / 2u;
  let source = min(max(place >> (launch.stretch - 1u), lead) - lead, launch.nodes - 1u);
  let value = before[source * launch.lines + min(line, launch.lines - 1u)];
  return select(ZERO, value, (place & (launch.stretch - 1u)) == 0u);
}

// The first of four slots that lie 2^gap_bits apart, and the index of their twiddle.
struct Four { at: u32, turn: u32 }

fn four_of(butterfly: u32, gap_bits: u32) -> Four {
  let within = butterfly & ((1u << gap_bits) - 1u);
  return Four(4u * (butterfly - within) + within, (within >> run_bits) << (SLOT_BITS - 2u - gap_bits));
}

fn split_four(four: Four, gap: u32) {
  let x = array(slots[four.at], slots[four.at + gap], slots[four.at + 2u * gap], slots[four.at + 3u * gap]);
  let sums = array(complex_add(x[0], x[2]), complex_add(x[1], x[3]));
  let differences = array(complex_sub(x[0], x[2]), times_i(complex_sub(x[1], x[3])));
  slots[four.at] = complex_add(sums[0], sums[1]);
  slots[four.at + gap] = complex_mul(complex_sub(sums[0], sums[1]), roots[2u * four.turn]);
  slots[four.at + 2u * gap] = complex_mul(complex_add(differences[0], differences[1]), roots[four.turn]);
  slots[four.at + 3u * gap] = complex_mul(complex_sub(differences[0], differences[1]), roots[3u * four.turn]);
}

fn rejoin_four(four: Four, gap: u32) {
  let level = slots[four.at];
  let second = complex_mul(slots[four.at + gap], conjugate(roots[2u * four.turn]));
  let first = complex_mul(slots[four.at + 2u * gap], conjugate(roots[four.turn]));
  let third = complex_mul(slots[four.at + 3u * gap], conjugate(roots[3u * four.turn]));
  let sums = array(complex_add(level, second), complex_add(first, third));
  let differences = array(complex_sub(level, second), times_i(complex_sub(third, first)));
  slots[four.at] = complex_add(sums[0], sums[1]);
  slots[four.at + gap] = complex_add(differences[0], differences[1]);
  slots[four.at + 2u * gap] = complex_sub(sums[0], sums[1]);
  slots[four.at + 3u * gap] = complex_sub(differences[0], differences[1]);
}

// Multiplies two neighbouring frequencies. An odd power of two has one halving left, which is done and undone here.
fn multiply_two(butterfly: u32, halves: bool) {
  let frequency = 2u * (butterfly >> run_bits);
  let at = (frequency << run_bits) + (butterfly & (runs() - 1u));
  var x = array(slots[at], slots[at + runs()]);
  if (halves) { x = array(complex_add(x[0], x[1]), complex_sub(x[0], x[1])); }
  x = array(complex_mul(multipliers[frequency], x[0]), complex_mul(multipliers[frequency + 1u], x[1]));
  if (halves) { x = array(complex_add(x[0], x[1]), complex_sub(x[0], x[1])); }
  slots[at] = x[0];
  slots[at + runs()] = x[1];
}

fn serve(item: u32, lane: u32) {
  let bits = firstLeadingBit(launch.size);
  run_bits = SLOT_BITS - bits;
  let first_line = 2u * runs() * item;
  for (var slot = lane; slot < WORKGROUP_RADIX; slot += CREW) {
    let line = first_line + 2u * (slot & (runs() - 1u));
    slots[slot] = complex(input_at(line, slot >> run_bits), input_at(line + 1u, slot >> run_bits));
  }
  workgroupBarrier();

  for (var stage = 1u; stage <= bits / 2u; stage++) {
    let gap_bits = SLOT_BITS - 2u * stage;
    for (var n = lane; n < WORKGROUP_RADIX / 4u; n += CREW) { split_four(four_of(n, gap_bits), 1u << gap_bits); }
    workgroupBarrier();
  }
  for (var n = lane; n < WORKGROUP_RADIX / 2u; n += CREW) { multiply_two(n, bits % 2u == 1u); }
  workgroupBarrier();
  for (var stage = bits / 2u; stage > 0u; stage--) {
    let gap_bits = SLOT_BITS - 2u * stage;
    for (var n = lane; n < WORKGROUP_RADIX / 4u; n += CREW) { rejoin_four(four_of(n, gap_bits), 1u << gap_bits); }
    workgroupBarrier();
  }

  for (var run = 0u; run < runs(); run++) {
    let line = first_line + 2u * run;
    for (var node = lane; node < launch.kept; node += CREW) {
      let value = slots[(launch.firstKept + node) * runs() + run];
      if (line < launch.lines) { after[line * launch.kept + node] = value[0]; }
      if (line + 1u < launch.lines) { after[(line + 1u) * launch.kept + node] = value[1]; }
    }
  }
}
