sig A { f: set B } sig B { f: A -> A, n: Int }
let both[p, x] { p[x] and no x - x.f.f.A }
pred q[a: A] { one a.f }
fun r[x: univ -> univ]: x.univ { let y = x.univ | some y => y else none }
fact { all a: A | both[q, a] iff (sum b: a.f | b.n.plus[1]) >= #r[A <: f] }
assert s { no x: set A | lone y: A -> A | x <: y ++ ~y in *y :> { z: A | disj[z, x] } }
check s for 2
%%all a: A | some a.f
