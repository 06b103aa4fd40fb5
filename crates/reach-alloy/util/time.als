module util/time

open util/ordering[Time]

sig Time {}

let dynamic[x] = x one -> Time
let dynamicSet[x] = x -> Time

// An action takes the time before it and the time after it.
let then[a, b, start, end] { some x: Time { a[start, x]  b[x, end] } }

// whileN runs the body at most N times, and the condition must then be false.
let while = while3
let while0[cond, body, start, end] { start = end  not cond[start] }
let while1[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while0[cond, body, x, end] }
}
let while2[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while1[cond, body, x, end] }
}
let while3[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while2[cond, body, x, end] }
}
let while4[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while3[cond, body, x, end] }
}
let while5[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while4[cond, body, x, end] }
}
let while6[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while5[cond, body, x, end] }
}
let while7[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while6[cond, body, x, end] }
}
let while8[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while7[cond, body, x, end] }
}
let while9[cond, body, start, end] {
  some x: Time { cond[start] implies body[start, x] else x = start  while8[cond, body, x, end] }
}
