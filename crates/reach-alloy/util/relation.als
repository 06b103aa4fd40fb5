module util/relation

fun dom[r: univ -> univ]: set r.univ { r.univ }
fun ran[r: univ -> univ]: set r[univ] { r[univ] }

// How many images each member of s has.
pred functional[r: univ -> univ, s: set univ] { all x: s | lone r[x] }
pred function[r: univ -> univ, s: set univ] { all x: s | one r[x] }
pred total[r: univ -> univ, s: set univ] { all x: s | some r[x] }

// How many atoms map to each member of s.
pred injective[r: univ -> univ, s: set univ] { all x: s | lone x[r] }
pred bijective[r: univ -> univ, s: set univ] { all x: s | one x[r] }
pred surjective[r: univ -> univ, s: set univ] { all x: s | some x[r] }

pred bijection[r: univ -> univ, d, c: set univ] { r.function[d] and r.bijective[c] }

pred reflexive[r: univ -> univ, s: set univ] { iden :> s in r }
pred irreflexive[r: univ -> univ] { no r & iden }
pred symmetric[r: univ -> univ] { r in ~r }
pred antisymmetric[r: univ -> univ] { no (r & ~r) - iden }
pred transitive[r: univ -> univ] { r[r] in r }
pred acyclic[r: univ -> univ, s: set univ] { no x: s | x in ^r[x] }
pred complete[r: univ -> univ, s: univ] { all x, y: s | x = y or y in r[x] + r.x }

pred preorder[r: univ -> univ, s: set univ] { r.transitive and r.reflexive[s] }
pred equivalence[r: univ -> univ, s: set univ] { r.symmetric and r.preorder[s] }
pred partialOrder[r: univ -> univ, s: set univ] { r.antisymmetric and r.preorder[s] }
pred totalOrder[r: univ -> univ, s: set univ] { r.partialOrder[s] and r.complete[s] }
