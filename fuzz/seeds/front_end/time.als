open lib
abstract var sig Job { var needs: set Job', owner: lone Desk } { after this not in needs }
var lone sig Urgent, Idle extends Job {}
sig Desk { var disj now, later: lone Job, var load: Int, all_jobs = now + later }
var sig Done in Job {}
pred finish[j: Job] { Done' = Done + j ; j.needs'' = none }
fun waiting: set Job { (Job - Done)' }
fact { no Done and always (some j: Job | finish[j] or (#Done)' = #Done) }
fact { all m: var$ & sig$ | eventually m.value' = m.value }
assert fair { always all j: Done | once no j.needs since before historically j in waiting }
check fair for 2 but 2..4 steps
run finish for 3 but exactly 3 steps
run { some Job until no Job releases some Done triggered no static$ } for 1.. steps
%module lib
var one sig Clock { var tick: Int }
%eventually always ~now' in (Job -> Desk)'
