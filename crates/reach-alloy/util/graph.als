module util/graph[node]

open util/relation as rel

fun roots[r: node -> node]: set node { node - ^r[node] }
fun leaves[r: node -> node]: set node { node - ^r.node }
fun innerNodes[r: node -> node]: set node { node & ^r.node }

pred undirected[r: node -> node] { r in ~r }
pred noSelfLoops[r: node -> node] { no r & iden }

pred rootedAt[r: node -> node, root: node] { node in *r[root] }
pred stronglyConnected[r: node -> node] { all n1, n2: node | n2 -> n1 in *r }
pred weaklyConnected[r: node -> node] { all n1, n2: node | n2 -> n1 in *(~r + r) }
pred ring[r: node -> node] { all n: node { one r[n]  node in *r[n] } }

pred dag[r: node -> node] { rel/acyclic[r, node] }
pred forest[r: node -> node] { r.dag and all n: node | lone n[r] }
pred tree[r: node -> node] { r.forest and lone node - r[univ] }
pred treeRootedAt[r: node -> node, root: node] { r.forest and r.rootedAt[root] }
