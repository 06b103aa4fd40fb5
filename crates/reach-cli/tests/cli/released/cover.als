sig Shift {}
sig Nurse { works: Shift }
run any { Shift in Nurse.works } for exactly 8 Nurse, exactly 8 Shift
