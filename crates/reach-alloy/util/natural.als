module util/natural

private open util/ordering[Natural] as ord

sig Natural {}
one sig Zero in Natural {}
lone sig One in Natural {}

fact { ord/first in Zero and ord/first.(ord/next) in One }

// A number stands for how many come before it. Counting them wraps at the bit width.
private fun below[n: Natural]: set Natural { ord/prevs[n] }

fun inc[n: Natural]: lone Natural { n.(ord/next) }
fun dec[n: Natural]: lone Natural { ord/next.n }
fun add[n1, n2: Natural]: lone Natural { { result: Natural | #n1.below fun/add #n2.below = #result.below } }
fun sub[n1, n2: Natural]: lone Natural { { result: Natural | #result.below fun/add #n2.below = #n1.below } }
fun mul[n1, n2: Natural]: lone Natural { { result: Natural | #(n1.below -> n2.below) = #result.below } }
fun div[n1, n2: Natural]: lone Natural { { result: Natural | #(result.below -> n2.below) = #n1.below } }

pred lt[n1, n2: Natural] { n1.(ord/lt)[n2] }
pred lte[n1, n2: Natural] { n1.(ord/lte)[n2] }
pred gt[n1, n2: Natural] { n1.(ord/gt)[n2] }
pred gte[n1, n2: Natural] { n1.(ord/gte)[n2] }
fun min[ns: set Natural]: lone Natural { ns - ord/nexts[ns] }
fun max[ns: set Natural]: lone Natural { ns - ns.below }
