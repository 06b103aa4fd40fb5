module util/boolean

abstract sig Bool {}
one sig True, False extends Bool {}

pred isTrue[b: Bool] { no b - True }
pred isFalse[b: Bool] { no b - False }

// An argument may be empty or hold both values, so the operators test the union of their arguments.
fun Not[b: Bool]: Bool { Bool - b }
fun And[b1, b2: Bool]: Bool { some b1 + b2 - True implies False else True }
fun Nor[b1, b2: Bool]: Bool { some b1 + b2 - False implies False else True }
fun Or[b1, b2: Bool]: Bool { no True & (b1 + b2) implies False else True }
fun Nand[b1, b2: Bool]: Bool { no False & (b1 + b2) implies False else True }
fun Xor[b1, b2: Bool]: Bool { some Bool - b1 - b2 implies False else True }
