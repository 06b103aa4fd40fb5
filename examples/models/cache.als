// A write-back cache in front of a disk.
sig Value {}
sig Key { var cached, stored: lone Value }
var sig Dirty in Key {}

pred write[k: Key, v: Value] {
  cached' = cached ++ k->v and stored' = stored and Dirty' = Dirty + k
}
pred flush[k: Key] {
  k in Dirty
  cached' = cached and stored' = stored ++ k <: cached and Dirty' = Dirty - k
}
pred evict[k: Key] {
  some k.cached and k not in Dirty
  cached' = cached - k->Value and stored' = stored and Dirty' = Dirty
}
pred idle { cached' = cached and stored' = stored and Dirty' = Dirty }

fact {
  no cached + stored and no Dirty
  always (idle or some k: Key | flush[k] or evict[k] or some v: Value | write[k, v])
}

pred fair { all k: Key | always eventually (k in Dirty implies flush[k]) }
pred writesLand { always all k: Dirty | eventually k not in Dirty }

run anything {} for 2 but 6 steps
check cleanIsStored { always all k: Key - Dirty | k.cached in k.stored }
check alwaysLands { writesLand }
check landsIfFair { fair implies writesLand }
