// Evaluates the exponent on each node of a contour. It stays a logarithm, since far in a wing only its
// difference from a strike's own term is within range.

fn serve(item: u32) {
  let node = nodes[item];
  let values = model_exponent(load_model(to_index(node.constants)), complex(node.re, node.im), node.maturity);
  let factor = complex_mul(complex(node.factorRe, node.factorIm), values[1]);
  terms[item] = ContourTerm(node.re, node.im, values[0][0], values[0][1], factor[0], factor[1]);
}
