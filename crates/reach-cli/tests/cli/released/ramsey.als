sig V { e: set V }
pred noFour[r: V -> V] {
  no a: V, b: a.r - a, c: a.r & b.r - a - b | some a.r & b.r & c.r - a - b - c
}
run any { e = ~e and no e & iden and noFour[e] and noFour[V -> V - e] } for exactly 13 V
