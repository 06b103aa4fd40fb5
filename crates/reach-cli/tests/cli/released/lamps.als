sig Lamp { wire: lone Lamp }
var sig Lit in Lamp {}
fact { no Lit and always lone (Lit' - Lit) }
run any {} for 3 but 4 steps
