module util/ordering[exactly elem]

private one sig Ord { First: set elem, Next: elem -> elem } { pred/totalOrder[elem, First, Next] }

fun next: elem -> elem { Ord.Next }
fun prev: elem -> elem { ~(Ord.Next) }
fun first: elem { Ord.First }
fun last: elem { elem - Ord.Next.elem }

// One closure serves every comparison.
private fun precedes: elem -> elem { ^(Ord.Next) }

fun nexts[e: elem]: set elem { e.precedes }
fun prevs[e: elem]: set elem { precedes.e }
fun min[es: set elem]: lone elem { es - es.precedes }
fun max[es: set elem]: lone elem { es - precedes.es }

pred lt[e1, e2: elem] { e1 in precedes.e2 }
pred gt[e1, e2: elem] { e1 in e2.precedes }
pred lte[e1, e2: elem] { e1 in precedes.e2 or e1 = e2 }
pred gte[e1, e2: elem] { e1 in e2.precedes or e1 = e2 }
fun smaller[e1, e2: elem]: elem { e1 in precedes.e2 implies e1 else e2 }
fun larger[e1, e2: elem]: elem { e1 in precedes.e2 implies e2 else e1 }
