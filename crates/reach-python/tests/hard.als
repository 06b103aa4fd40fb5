-- Pigeons that the solver can tell apart do not fit in fewer holes, which takes it exponential time to see.
open util/ordering[Pigeon] as pigeons
open util/ordering[Hole] as holes

sig Pigeon { near: set Hole }
sig Hole {}

check crowded {
  (all p: Pigeon | some p.near) implies some h: Hole, disj p, q: Pigeon | p->h + q->h in near
} for 21 Pigeon, 20 Hole

check easy { near in Pigeon->Hole } for 2

run anything {} for 21 Pigeon, 20 Hole
