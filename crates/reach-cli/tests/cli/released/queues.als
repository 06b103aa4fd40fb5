sig Queue { head: lone Job }
sig Job { next: lone Job }
one sig Desk { busy: set Queue, shut: set Queue }
fact { no Desk.shut }
run any { lone Desk.busy } for 4
