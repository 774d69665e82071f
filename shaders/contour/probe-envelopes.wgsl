// Bounds the weighted characteristic function and its rounding at each point of a chosen contour.

fn serve(item: u32) {
  let probe = probes[item];
  let values = model_envelope(load_model(to_index(probe.constants)), complex(probe.re, probe.im), probe.maturity);
  results[item] = Envelope(values[0], values[1], values[2], values[3]);
}
