module util/integer

fun plus[n1, n2: Int]: Int { n1 fun/add n2 }
fun add[n1, n2: Int]: Int { n1 fun/add n2 }
fun minus[n1, n2: Int]: Int { n1 fun/sub n2 }
fun sub[n1, n2: Int]: Int { n1 fun/sub n2 }
fun mul[n1, n2: Int]: Int { n1 fun/mul n2 }
fun div[n1, n2: Int]: Int { n1 fun/div n2 }
fun rem[n1, n2: Int]: Int { n1 fun/rem n2 }
fun negate[n: Int]: Int { 0 fun/sub n }
fun signum[n: Int]: Int { 0 > n implies 0 fun/sub 1 else 0 < n implies 1 else 0 }

pred eq[n1, n2: Int] { sum n1 = sum n2 }
pred lt[n1, n2: Int] { n2 > n1 }
pred lte[n1, n2: Int] { n2 >= n1 }
pred gt[n1, n2: Int] { n2 < n1 }
pred gte[n1, n2: Int] { n2 =< n1 }
pred zero[n: Int] { 0 = n }
pred neg[n: Int] { 0 > n }
pred nonneg[n: Int] { 0 =< n }
pred pos[n: Int] { 0 < n }
pred nonpos[n: Int] { 0 >= n }

fun min: Int { fun/min }
fun max: Int { fun/max }
fun next: Int -> Int { fun/next }
fun prev: Int -> Int { ~fun/next }
fun nexts[e: Int]: set Int { e.^fun/next }
fun prevs[e: Int]: set Int { ^fun/next.e }
fun min[es: set Int]: lone Int { es - es.^fun/next }
fun max[es: set Int]: lone Int { es - ^fun/next.es }
fun smaller[e1, e2: Int]: Int { e2 > e1 implies sum e1 else sum e2 }
fun larger[e1, e2: Int]: Int { e2 > e1 implies sum e2 else sum e1 }

// Between the atoms of a chain and their positions in it.
fun elem2int[e: univ, next: univ -> univ]: lone Int { #(^next.e) }
fun int2elem[i: Int, next: univ -> univ, s: set univ]: lone s { { x: s | sum i = #(^next.x) } }
