-- Undirected graphs with no loops. Each size has as many scenarios as there are unlabelled graphs:
-- 1, 1, 2, 4, 11, 34, 156, ...

sig Vertex { edge: set Vertex }

fact simple {
  edge = ~edge
  no edge & iden
}

pred connected { all v: Vertex | Vertex in v.*edge }

run graphs {} for 6
run connected for 6
