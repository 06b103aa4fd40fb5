open lib[A] as l
open util/ordering[l/L]
sig A { e: set A }
named: run { l/m[first] and all x: field$ | some x.value } for 3
%module lib[exactly T]
private open util/graph[T]
sig L { v: T -> T }
pred m[x, x': L] { tree[x.v] }
let m[x] = some x.v
%A$.fields
