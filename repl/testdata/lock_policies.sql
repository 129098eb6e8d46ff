create btree table t
insert 1 10 into t
insert 2 20 into t
.print Wait-die: the old wait, and the young die.
set deadlock wait-die
old: begin
young: begin
old: lock t 1
young: lock t 2
old: lock t 2
young: lock t 1
young: rollback
old: commit
.print Wound-wait: the young wait, and the old take what they need, even from a client that is idle.
set deadlock wound-wait
old: begin
young: begin
young: update t 2 21
old: find 2 from t
young: commit
young: update t 2 22
old: commit
