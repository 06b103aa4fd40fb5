-- A tree of folders and files.

abstract sig Entry { parent: lone Folder }
sig File, Folder extends Entry {}
one sig Root extends Folder {}

fact onlyTheRootHasNoParent {
  all e: Entry | no e.parent iff e = Root
}

pred tree { all e: Entry | Root in e.*parent }

run tree for 5

-- This does not hold: nothing keeps a folder from being its own parent.
check allReachTheRoot { tree } for 5

check treesHaveNoCycle { tree implies no e: Entry | e in e.^parent } for 5
