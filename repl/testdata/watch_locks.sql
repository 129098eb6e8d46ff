-- One partition only.
create btree table t
insert 1 10 into t
.txns
.locks
.waits
a: begin
b: begin isolation level snapshot
c: begin
a: find 1 from t
b: insert 2 20 into t
b: update t 1 11
c: find 1 from t
.txns
.locks
.waits
a: commit
b: commit
.locks
c: commit
