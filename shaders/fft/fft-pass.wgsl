// One radix-2 pass of Stockham's FFT, over transforms laid end to end. It needs no reordering.

fn serve(item: u32) {
  let half = launch.size / 2u;
  let k = item & (launch.span - 1u);
  let source = 2u * item - (item & (half - 1u));
  let a = before[source >> launch.repeatBits];
  let b = complex_mul(before[(source + half) >> launch.repeatBits], half_turns(k, launch.span));
  after[2u * item - k] = complex_add(a, b);
  after[2u * item - k + launch.span] = complex_sub(a, b);
}
