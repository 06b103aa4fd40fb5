module util/sequniv

open util/integer as ui

fun inds[s: Int -> univ]: set Int { s.univ }
fun elems[s: Int -> univ]: set s[Int] { s[seq/Int] }
fun indsOf[s: Int -> univ, e: univ]: set Int { s.e }
fun idxOf[s: Int -> univ, e: univ]: lone Int { ui/min[s.e] }
fun lastIdxOf[s: Int -> univ, e: univ]: lone Int { ui/max[s.e] }
fun lastIdx[s: Int -> univ]: lone Int { ui/max[s.univ] }
fun afterLastIdx[s: Int -> univ]: lone Int { ui/min[seq/Int - s.univ] }
fun first[s: Int -> univ]: lone s[Int] { 0.s }
fun last[s: Int -> univ]: lone s[Int] { s.lastIdx.s }

pred isEmpty[s: Int -> univ] { no s }
pred hasDups[s: Int -> univ] { #s.inds > #s.elems }
pred isSeq[s: Int -> univ] { s in seq/Int -> lone univ and s.univ in 0 + s.univ.fun/next }

// `fun/next.s` moves every element one place down, and `~fun/next.s` one place up.
fun rest[s: Int -> univ]: s { (seq/Int <: fun/next).s }
fun butlast[s: Int -> univ]: s { (seq/Int - s.lastIdx) <: s }
fun setAt[s: Int -> univ, i: Int, e: univ]: s + seq/Int -> e { s ++ (i -> e) }
fun add[s: Int -> univ, e: univ]: s + seq/Int -> e { s ++ (s.afterLastIdx -> e) }

fun insert[s: Int -> univ, i: Int, e: univ]: s + seq/Int -> e {
  let kept = ui/prevs[i] <: s, moved = (i + ui/nexts[i]) <: s |
    seq/Int <: (kept + i -> e + ~fun/next.moved)
}

fun delete[s: Int -> univ, i: Int]: s {
  let kept = ui/prevs[i] <: s, moved = ui/nexts[i] <: s | kept + fun/next.moved
}

fun append[s1, s2: Int -> univ]: s1 + s2 {
  let offset = s1.lastIdx fun/add 1 |
    some s1 implies s1 + { new, old: seq/Int | sum new = sum old fun/add offset }.s2 else s2
}

fun subseq[s: Int -> univ, from, to: Int]: s {
  { new: seq/Int, old: seq/Int - ui/nexts[to] | sum new = sum old fun/sub sum from }.s
}
