module util/seqrel[elem]

open util/ordering[SeqIdx] as ord

sig SeqIdx {}

private fun position[i: SeqIdx]: Int { #ord/prevs[i] }

fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

fun inds[s: SeqIdx -> elem]: set SeqIdx { s.elem }
fun elems[s: SeqIdx -> elem]: set elem { s[SeqIdx] }
fun indsOf[s: SeqIdx -> elem, e: elem]: set SeqIdx { s.e }
fun idxOf[s: SeqIdx -> elem, e: elem]: lone SeqIdx { ord/min[s.e] }
fun lastIdxOf[s: SeqIdx -> elem, e: elem]: lone SeqIdx { ord/max[s.e] }
fun lastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/max[s.elem] }
fun afterLastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/min[SeqIdx - s.elem] }
fun first[s: SeqIdx -> elem]: lone elem { firstIdx.s }
fun last[s: SeqIdx -> elem]: lone elem { s.lastIdx.s }

pred isEmpty[s: SeqIdx -> elem] { no s }
pred hasDups[s: SeqIdx -> elem] { #s.inds > #s.elems }
pred isSeq[s: SeqIdx -> elem] { s in SeqIdx -> lone elem and s.elem in firstIdx + s.elem.(ord/next) }

// `ord/next.s` moves every element one place down, and `ord/prev.s` one place up.
fun rest[s: SeqIdx -> elem]: SeqIdx -> elem { ord/next.s }
fun butlast[s: SeqIdx -> elem]: SeqIdx -> elem { (SeqIdx - s.lastIdx) <: s }
fun setAt[s: SeqIdx -> elem, i: SeqIdx, e: elem]: SeqIdx -> elem { s ++ (i -> e) }
fun add[s: SeqIdx -> elem, e: elem]: SeqIdx -> elem { s ++ (s.afterLastIdx -> e) }

fun insert[s: SeqIdx -> elem, i: SeqIdx, e: elem]: SeqIdx -> elem {
  let kept = ord/prevs[i] <: s, moved = (i + ord/nexts[i]) <: s | kept + i -> e + ord/prev.moved
}

fun delete[s: SeqIdx -> elem, i: SeqIdx]: SeqIdx -> elem {
  let kept = ord/prevs[i] <: s, moved = ord/nexts[i] <: s | kept + ord/next.moved
}

// As in Alloy, s2 starts at the second index when s1 is empty.
fun append[s1, s2: SeqIdx -> elem]: SeqIdx -> elem {
  let offset = s1.lastIdx.position fun/add 1 |
    s1 + { new, old: SeqIdx | new.position = old.position fun/add offset }.s2
}

fun subseq[s: SeqIdx -> elem, from, to: SeqIdx]: SeqIdx -> elem {
  { new: SeqIdx, old: SeqIdx - ord/nexts[to] | new.position = old.position fun/sub from.position }.s
}
