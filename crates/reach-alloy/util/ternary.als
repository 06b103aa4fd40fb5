module util/ternary

// Single columns.
fun dom[r: univ -> univ -> univ]: set r.univ.univ { r.univ.univ }
fun mid[r: univ -> univ -> univ]: set r[univ].univ { r[univ].univ }
fun ran[r: univ -> univ -> univ]: set r[univ, univ] { r[univ, univ] }

// Pairs of columns.
fun select12[r: univ -> univ -> univ]: r.univ { r.univ }
fun select23[r: univ -> univ -> univ]: r[univ] { r[univ] }
fun select13[r: univ -> univ -> univ]: r.univ.univ -> r[univ, univ] { { a: r.dom, c: r.ran | c in r[a, univ] } }

// Two columns exchanged.
fun flip12[r: univ -> univ -> univ]: r[univ].univ -> r.univ.univ -> r[univ, univ] {
  { b: r.mid, a: r.dom, c: r.ran | c in r[a, b] }
}
fun flip13[r: univ -> univ -> univ]: r[univ, univ] -> r[univ].univ -> r.univ.univ {
  { c: r.ran, b: r.mid, a: r.dom | c in r[a, b] }
}
fun flip23[r: univ -> univ -> univ]: r.univ.univ -> r[univ, univ] -> r[univ].univ {
  { a: r.dom, c: r.ran, b: r.mid | c in r[a, b] }
}
