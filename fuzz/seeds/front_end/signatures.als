abstract sig A { disj f, g: lone A, h: f -> one B, d = f.g + k } { some @f implies this in h.B }
one sig B extends A { s: seq A, t: disj set String }
sig C in A + Int {}
enum E { X, Y }
fun A.k: set A { this.^f }
pred p[disj a, b: A, r: A some -> lone A] { a.r = b and B.t = "x" and X.next = Y }
run p for 3 but exactly 2 A, 4 Int, 2 seq expect 1
%%#B.s.elems
