-- The shapes of binary trees. Each size has a Catalan number of scenarios: 1, 1, 2, 5, 14, 42, ...

sig Node { left, right: lone Node }

pred tree {
  no left & right
  all n: Node | lone (left + right).n and n not in n.^(left + right)
  lone Node - Node.(left + right)
}

run tree for 7
