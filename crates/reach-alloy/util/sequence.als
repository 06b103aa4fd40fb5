module util/sequence[elem]

open util/ordering[SeqIdx] as ord

sig SeqIdx {}
sig Seq { seqElems: SeqIdx -> lone elem }

// No sequence has a gap, and no two are alike.
fact { all s: Seq | ord/next.(s.inds) in s.inds }
fact { all disj a, b: Seq | a.seqElems != b.seqElems }

fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

fun at[s: Seq, i: SeqIdx]: lone elem { s.seqElems[i] }
fun inds[s: Seq]: set SeqIdx { s.seqElems.elem }
fun elems[s: Seq]: set elem { s.seqElems[SeqIdx] }
fun indsOf[s: Seq, e: elem]: set SeqIdx { s.seqElems.e }
fun idxOf[s: Seq, e: elem]: lone SeqIdx { ord/min[s.seqElems.e] }
fun lastIdxOf[s: Seq, e: elem]: lone SeqIdx { ord/max[s.seqElems.e] }
fun lastIdx[s: Seq]: lone SeqIdx { ord/max[inds[s]] }
fun afterLastIdx[s: Seq]: lone SeqIdx { ord/min[SeqIdx - inds[s]] }
fun first[s: Seq]: lone elem { s.seqElems[firstIdx] }
fun last[s: Seq]: lone elem { s.seqElems[lastIdx[s]] }

pred isEmpty[s: Seq] { no s.seqElems }
pred hasDups[s: Seq] { #s.inds > #s.elems }
pred startsWith[s, prefix: Seq] { all i: inds[prefix] | at[prefix, i] = at[s, i] }

// Which sequences exist.
pred noDuplicates { no s: Seq | hasDups[s] }

pred allExist {
  some s: Seq | isEmpty[s]
  all s: Seq | SeqIdx in inds[s] or all e: elem | some longer: Seq | this/add[s, e, longer]
}

pred allExistNoDuplicates {
  some s: Seq | isEmpty[s]
  all s: Seq {
    not hasDups[s]
    SeqIdx in inds[s] or all e: elem - elems[s] | some longer: Seq | this/add[s, e, longer]
  }
}

// Each operation relates its operands to a sequence that holds the result.
pred rest[s, r: Seq] { some s.seqElems and all i: SeqIdx | at[s, i.(ord/next)] = at[r, i] }
pred setAt[s: Seq, idx: SeqIdx, e: elem, setted: Seq] { s.seqElems ++ (idx -> e) = setted.seqElems }

pred add[s: Seq, e: elem, added: Seq] {
  #s.inds fun/add 1 = #added.inds
  e = at[added, afterLastIdx[s]]
  startsWith[added, s]
}

pred insert[s: Seq, idx: SeqIdx, e: elem, inserted: Seq] {
  #s.inds fun/add 1 = #inserted.inds
  e = at[inserted, idx]
  all i: ord/prevs[idx] | at[s, i] = at[inserted, i]
  all i: ord/nexts[idx] | at[s, ord/next.i] = at[inserted, i]
}

pred copy[source, dest: Seq, destStart: SeqIdx] {
  all sourceIdx: inds[source] | some destIdx: SeqIdx {
    #(ord/prevs[destIdx] - ord/prevs[destStart]) = #ord/prevs[sourceIdx]
    at[source, sourceIdx] = at[dest, destIdx]
    ord/gte[destIdx, destStart]
  }
}

pred append[s1, s2, appended: Seq] {
  #s1.inds fun/add #s2.inds = #appended.inds
  startsWith[appended, s1]
  copy[s2, appended, afterLastIdx[s1]]
}

pred subseq[s, sub: Seq, from, to: SeqIdx] {
  #(ord/prevs[to] + to - ord/prevs[from]) = #sub.inds
  ord/lte[from, to]
  copy[sub, s, from]
}
